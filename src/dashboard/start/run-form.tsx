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
import { fetchScenarios } from '../queries/networks.js';
import { CriteriaFields, readCriteria } from './criteria-fields.js';
import { ChoiceField, NumberField, readFieldGroup, SettingField } from './fields.js';
import { createGrowthScenario } from './growth.js';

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
  const choices = useFetch('choices', () => request(NetworksAndSimulatorsDocument, {}), chosenId);
  const networks = choices.data?.networks.nodes ?? [];
  const networkId = chosenId ?? networks.at(0)?.id ?? null;
  const scenarios = useFetch(networkId, () => fetchScenarios(networkId!));

  const submit = (form: HTMLFormElement): void =>
    perform(async () => {
      const fields = new FormData(form);
      const ticked = scenarios.data!.filter(({ id }) => fields.getAll('scenario').includes(id));
      const growth = Number(fields.get('growth'));
      const input = {
        scenarioIds: await Promise.all(
          ticked.map(async (one) => (growth ? createGrowthScenario(networkId!, one, growth) : one.id)),
        ),
        name: fields.get('name')?.toString() || null,
        settings: { ...readFieldGroup(form, 'settings'), criteria: readCriteria(form) },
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
      <fieldset class="ticks">
        <legend>Scenarios that the plan must serve</legend>
        {scenarios.data?.map(({ id, name }, index) => (
          <label key={id} class="inline">
            <input type="checkbox" name="scenario" value={id} defaultChecked={index === 0} />
            {name}
          </label>
        ))}
      </fieldset>
      <fieldset>
        <NumberField label="Growth of demand and generation, %" name="growth" placeholder="0" />
        <label>
          Run name
          <input name="name" placeholder="Optional" />
        </label>
      </fieldset>
      <CriteriaFields />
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
      <ErrorNotice error={choices.error ?? scenarios.error} />
      <Notices notices={problems} />
      <button class="primary" disabled={busy || !scenarios.data}>
        Start run
      </button>
    </Form>
  );
}
