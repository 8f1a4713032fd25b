import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { Form } from '../common/form.js';
import { enumLabel, formatDateTime } from '../common/format.js';
import { ErrorNotice, Notices } from '../common/notices.js';
import { useAction } from '../common/use-action.js';
import { useFetch } from '../common/use-fetch.js';
import { SETTINGS } from '../generated/labels.js';
import { NetworksAndSimulatorsDocument, RunStartDocument, type RunSettingsInput } from '../generated/operations.js';
import { request } from '../queries/client.js';
import { fetchProjects, fetchScenarios } from '../queries/networks.js';
import type { Scenario } from '../queries/runs.js';
import type { Problem } from '../queries/subject.js';
import { CriteriaFields, readCriteria } from './criteria-fields.js';
import { ChoiceField, NumberField, readFieldGroup, SettingField } from './fields.js';
import { createGrowthScenario, readGrowth } from './growth.js';
import { InvestmentFields, readInvestment } from './investment-fields.js';
import { PastRun } from './past-run.js';
import { ScenarioFields } from './scenario-fields.js';

const STRATEGIES = { REFINE: 'Refine: lowest cost', CLASSIC: 'Classic: as published', EXACT: 'Exact: DC optimum' };
const HEURISTICS = ['ALTERNATE_PATH_AROUND', 'ALTERNATE_PATH', 'FLOW_DIVERSION', 'MAX_UTILIZATION'];

interface Props {
  /** Null is the newest. */
  networkId: string | null;
  onNetwork: (networkId: string) => void;
  onCheck: (problem: Problem) => void;
}

export function RunForm({ networkId: chosenId, onNetwork, onCheck }: Props): VNode {
  const past = useContext(PastRun);
  const [strategy, setStrategy] = useState<string>(past?.settings.strategy ?? 'REFINE');
  const { busy, problems, perform } = useAction();
  const adding = useAction();
  const choices = useFetch('choices', () => request(NetworksAndSimulatorsDocument, {}), chosenId);
  const networks = choices.data?.networks.nodes ?? [];
  const networkId = chosenId ?? networks.at(0)?.id ?? null;
  const scenarios = useFetch(networkId, () => fetchScenarios(networkId!));
  const projects = useFetch(networkId, () => fetchProjects(networkId!));

  const costUnit = networks.find(({ id }) => id === networkId)?.costUnit ?? null;
  const ready = scenarios.data && projects.data;
  const repeated = past?.network.id === networkId ? past : null;

  /** The ticked scenarios, or grown copies of them. */
  const scenariosOf = async (fields: FormData): Promise<Scenario[]> => {
    const ticked = scenarios.data!.filter(({ id }) => fields.getAll('scenario').includes(id));
    if (ticked.length === 0) throw new Error('Tick at least one scenario.');
    const growth = readGrowth(fields);
    return Promise.all(ticked.map(async (one) => (growth ? createGrowthScenario(networkId!, one, growth) : one)));
  };

  const addScenarios = (form: HTMLFormElement): void =>
    adding.perform(async () => {
      const fields = new FormData(form);
      if (!readGrowth(fields)) throw new Error('Give a growth, a year or both.');
      await scenariosOf(fields);
      for (const field of form.querySelectorAll<HTMLInputElement>('.growth input')) field.value = '';
      scenarios.reload();
    });

  const settingsOf = (form: HTMLFormElement): RunSettingsInput => ({
    ...repeated?.settings,
    // The form has fields for these only where they apply.
    ...{ simulator: null, tailYears: null, valueOfLostLoad: null },
    ...(strategy !== 'EXACT' && { redispatch: false }),
    ...readFieldGroup(form, 'settings'),
    ...readInvestment(new FormData(form)),
    ...readCriteria(form, repeated),
  });

  const check = (form: HTMLFormElement): void =>
    perform(async () => {
      if (!form.reportValidity()) return;
      const chosen = await scenariosOf(new FormData(form));
      const years = [...new Set(chosen.flatMap(({ year }) => year ?? []))].sort((a, b) => a - b);
      const settings = { ...settingsOf(form), ...(strategy === 'EXACT' && { simulator: 'dc' }) };
      onCheck({ network: { id: networkId! }, scenarios: chosen, years, costUnit, settings });
    });

  const submit = (form: HTMLFormElement): void =>
    perform(async () => {
      const fields = new FormData(form);
      const input = {
        scenarioIds: (await scenariosOf(fields)).map(({ id }) => id),
        name: fields.get('name')?.toString() || null,
        settings: settingsOf(form),
        startFromSolutionId: fields.get('startFrom')?.toString(),
      };
      const { run, userErrors } = (await request(RunStartDocument, { input })).runStart;
      if (run) location.hash = `/runs/${run.id}`;
      return userErrors;
    });

  return (
    <Form title="2. Check the grid, and plan" onSubmit={submit}>
      <label>
        Network
        <select value={networkId ?? ''} onChange={(event) => onNetwork(event.currentTarget.value)}>
          {networks.length === 0 && <option value="">None yet</option>}
          {networks.map(({ id, name, createdAt }) => (
            <option key={id} value={id}>
              {name} ({formatDateTime(createdAt)})
            </option>
          ))}
        </select>
      </label>
      <ScenarioFields key={networkId} scenarios={scenarios.data ?? []} />
      <fieldset class="growth">
        <NumberField label="Growth of demand and generation, %" name="growth" placeholder="0" />
        <NumberField label="Reached in the year" name="growthYear" placeholder="The scenario's" whole />
        <button
          type="button"
          title="Lists a grown copy of each ticked scenario, so that a run can have several years"
          disabled={adding.busy || !scenarios.data}
          onClick={(event) => addScenarios(event.currentTarget.form!)}
        >
          Add as a scenario
        </button>
      </fieldset>
      <Notices notices={adding.problems} />
      <label>
        Run name
        <input name="name" placeholder="Optional" />
      </label>
      <CriteriaFields />
      <InvestmentFields key={`investment ${networkId}`} projects={projects.data} costUnit={costUnit} />
      <fieldset>
        <legend>Search</legend>
        <ChoiceField
          label={SETTINGS.strategy.label}
          name="settings.strategy"
          options={Object.entries(STRATEGIES)}
          onChange={setStrategy}
        />
        {strategy !== 'EXACT' && (
          <ChoiceField
            label={SETTINGS.simulator.label}
            name="settings.simulator"
            options={choices.data?.simulators.map((name) => [name, name]) ?? []}
          />
        )}
        {strategy === 'CLASSIC' && (
          <ChoiceField
            label={SETTINGS.heuristic.label}
            name="settings.heuristic"
            options={HEURISTICS.map((name) => [name, enumLabel(name)])}
          />
        )}
        <SettingField group="settings" name="seed" />
        <SettingField group="settings" name="maxEvaluations" />
        <SettingField group="settings" name="maxSeconds" />
        {repeated?.best && (
          <label class="inline wide">
            <input type="checkbox" name="startFrom" value={repeated.best.id} />
            Start from the best plan of run {repeated.id}
          </label>
        )}
      </fieldset>
      <ErrorNotice error={choices.error ?? scenarios.error ?? projects.error} />
      <Notices notices={problems} />
      <div class="actions">
        <button type="button" disabled={busy || !ready} onClick={(event) => check(event.currentTarget.form!)}>
          Check the grid as it is
        </button>
        <button class="primary" disabled={busy || !ready}>
          Start run
        </button>
      </div>
    </Form>
  );
}
