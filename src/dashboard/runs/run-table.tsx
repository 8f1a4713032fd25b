import type { VNode } from 'preact';
import type { Run } from '../queries/runs.js';
import { criteriaLabel, nonDefaultCriteria } from '../common/criteria-labels.js';
import { formatCost, formatDuration, formatNumber, formatDateTime } from '../common/format.js';
import { investmentLabels, searchMethodLabel, scenarioNames, Status, runTitle, Verdict } from '../common/run-labels.js';

interface Props {
  runs: Run[];
  ticked: string[];
  onToggle: (id: string) => void;
}

export function RunTable({ runs, ticked, onToggle }: Props): VNode {
  return (
    <div class="scroll runs">
      <table>
        <thead>
          <tr>
            <td />
            <th>Run</th>
            <th>Planned under</th>
            <th>Method</th>
            <th>Status</th>
            <th class="number">Best cost</th>
            <th>Verdict</th>
            <th class="number">Evaluations</th>
            <th class="number">Duration</th>
            <th>Queued</th>
          </tr>
        </thead>
        <tbody>
          {runs.map((run) => (
            <tr key={run.id} class={ticked.includes(run.id) ? 'selected' : ''}>
              <td>
                <input
                  type="checkbox"
                  aria-label={`Compare run ${run.id}`}
                  checked={ticked.includes(run.id)}
                  onChange={() => onToggle(run.id)}
                />
              </td>
              <td class="wide">
                <a href={`#/runs/${run.id}`}>{runTitle(run)}</a>
                <small class="line">
                  Run {run.id} · {run.name !== null && `${run.network.name} · ${scenarioNames(run)} · `}seed{' '}
                  {[run.settings.seed, ...run.labels].join(' · ')}
                </small>
              </td>
              <td class="wide">
                {criteriaLabel(run)}
                <small class="line">{[...nonDefaultCriteria(run), ...investmentLabels(run)].join(', ')}</small>
              </td>
              <td class="wide">{searchMethodLabel(run)}</td>
              <td>
                <Status run={run} />
              </td>
              <td class="number">
                <strong>{formatCost(run.best?.totalCost, run.costUnit)}</strong>
              </td>
              <td>
                <Verdict score={run.best} />
              </td>
              <td class="number detail">{formatNumber(run.evaluations)}</td>
              <td class="number detail">{formatDuration(run.elapsedSeconds)}</td>
              <td class="muted nowrap detail">{formatDateTime(run.createdAt)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
