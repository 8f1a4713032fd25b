import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Form } from '../common/form.js';
import { enumLabel, formatDateTime } from '../common/format.js';
import { ErrorNotice, Notices } from '../common/notices.js';
import { useAction } from '../common/use-action.js';
import { useFetch } from '../common/use-fetch.js';
import { SETTINGS } from '../generated/labels.js';
import { NetworksAndSimulatorsDocument, RunStartDocument } from '../generated/operations.js';
import { request } from '../queries/client.js';
import { fetchProjects, fetchScenarios } from '../queries/networks.js';
import { CriteriaFields, readCriteria } from './criteria-fields.js';
import { ChoiceField, NumberField, readFieldGroup, SettingField } from './fields.js';
import { createGrowthScenario, readGrowth } from './growth.js';
import { InvestmentFields, readInvestment } from './investment-fields.js';
import { ScenarioFields } from './scenario-fields.js';

const STRATEGIES = { REFINE: 'Refine: lowest cost', CLASSIC: 'Classic: as published', EXACT: 'Exact: DC optimum' };
const HEURISTICS = ['ALTERNATE_PATH_AROUND', 'ALTERNATE_PATH', 'FLOW_DIVERSION', 'MAX_UTILIZATION'];

interface Props {
  /** Null is the newest. */
  networkId: string | null;
  onNetwork: (networkId: string) => void;
}

export function RunForm({ networkId: chosenId, onNetwork }: Props): VNode {
  const [strategy, setStrategy] = useState('REFINE');
  const { busy, problems, perform } = useAction();
  const adding = useAction();
  const choices = useFetch('choices', () => request(NetworksAndSimulatorsDocument, {}), chosenId);
  const networks = choices.data?.networks.nodes ?? [];
  const networkId = chosenId ?? networks.at(0)?.id ?? null;
  const scenarios = useFetch(networkId, () => fetchScenarios(networkId!));
  const projects = useFetch(networkId, () => fetchProjects(networkId!));

  /** The ids of the ticked scenarios, or of grown copies of them. */
  const scenarioIdsOf = async (fields: FormData): Promise<string[]> => {
    const ticked = scenarios.data!.filter(({ id }) => fields.getAll('scenario').includes(id));
    if (ticked.length === 0) throw new Error('Tick at least one scenario.');
    const growth = readGrowth(fields);
    return Promise.all(ticked.map(async (one) => (growth ? createGrowthScenario(networkId!, one, growth) : one.id)));
  };

  const addScenarios = (form: HTMLFormElement): void =>
    adding.perform(async () => {
      const fields = new FormData(form);
      if (!readGrowth(fields)) throw new Error('Give a growth, a year or both.');
      await scenarioIdsOf(fields);
      for (const field of form.querySelectorAll<HTMLInputElement>('.growth input')) field.value = '';
      scenarios.reload();
    });

  const submit = (form: HTMLFormElement): void =>
    perform(async () => {
      const fields = new FormData(form);
      const input = {
        scenarioIds: await scenarioIdsOf(fields),
        name: fields.get('name')?.toString() || null,
        settings: { ...readFieldGroup(form, 'settings'), ...readInvestment(fields), criteria: readCriteria(form) },
      };
      const { run, userErrors } = (await request(RunStartDocument, { input })).runStart;
      if (run) location.hash = `/runs/${run.id}`;
      return userErrors;
    });

  return (
    <Form title="2. Start a run" onSubmit={submit}>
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
      <InvestmentFields
        key={`investment ${networkId}`}
        projects={projects.data}
        costUnit={networks.find(({ id }) => id === networkId)?.costUnit ?? null}
      />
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
      </fieldset>
      <ErrorNotice error={choices.error ?? scenarios.error ?? projects.error} />
      <Notices notices={problems} />
      <button class="primary" disabled={busy || !scenarios.data}>
        Start run
      </button>
    </Form>
  );
}
