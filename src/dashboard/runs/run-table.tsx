import type { VNode } from 'preact';
import type { Run } from '../queries/runs.js';
import { criteriaOf, departuresOf } from '../common/criteria-labels.js';
import { duration, figure, moment } from '../common/format.js';
import { methodOf, scenariosOf, Status, titleOf, Verdict } from '../common/run-labels.js';

interface Props {
  runs: Run[];
  ticked: string[];
  onToggle: (id: string) => void;
}

export function RunTable({ runs, ticked, onToggle }: Props): VNode {
  return (
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th />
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
              <td>
                <a href={`#/runs/${run.id}`}>{titleOf(run)}</a>
                <small class="line">
                  Run {run.id} · {run.name !== null && `${run.network.name} · ${scenariosOf(run)} · `}seed{' '}
                  {run.settings.seed}
                </small>
              </td>
              <td>
                {criteriaOf(run)}
                <small class="line">{departuresOf(run).join(', ')}</small>
              </td>
              <td>{methodOf(run)}</td>
              <td>
                <Status run={run} />
              </td>
              <td class="number">
                <strong>{figure(run.best?.cost)}</strong>
              </td>
              <td>
                <Verdict score={run.best} />
              </td>
              <td class="number">{figure(run.evaluations)}</td>
              <td class="number">{duration(run.elapsedSeconds)}</td>
              <td class="muted nowrap">{moment(run.createdAt)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
