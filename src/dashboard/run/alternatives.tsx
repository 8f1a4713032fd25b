import type { VNode } from 'preact';
import { AlternativesDocument } from '../generated/operations.js';
import { request, required } from '../queries/client.js';
import type { Alternative, Run } from '../queries/runs.js';
import { costHeading, formatNumber } from '../common/format.js';
import { Placeholder } from '../common/notices.js';
import { useFetch } from '../common/use-fetch.js';

const NAMED = 4;

interface Props {
  run: Run;
  /** The solution on the page. */
  shownId: string | undefined;
  onShow: (id: string) => void;
}

/** Feasible plans that cost little more than a run's best, and build something else. */
export function Alternatives({ run, shownId, onShow }: Props): VNode {
  const best = run.best!;
  const { data, error } = useFetch(best.id, async () => {
    const answer = await request(AlternativesDocument, { id: run.id, best: best.id });
    return required(answer.run, `run ${run.id}`).alternatives.filter(({ id }) => id !== best.id);
  });
  return (
    <section class="card alternatives">
      <header>
        <h2>Alternatives</h2>
        <span class="muted">Feasible, and within 5% of the best</span>
      </header>
      {data?.length ? (
        <div class="scroll long">
          <table>
            <thead>
              <tr>
                <th>Solution</th>
                <th class="number">{costHeading('Dearer', run.costUnit)}</th>
                <th>Builds</th>
                <th>In place of</th>
              </tr>
            </thead>
            <tbody>
              {data.map((one) => (
                <tr key={one.id} class={one.id === shownId ? 'selected' : ''}>
                  <td class="nowrap">
                    <button class="plain link" title="Show this plan" onClick={() => onShow(one.id)}>
                      {one.id}
                    </button>
                  </td>
                  <td class="number">+{formatNumber(Math.max(0, one.totalCost - best.totalCost))}</td>
                  <td>{changesOf(one, 1)}</td>
                  <td>{changesOf(one, -1)}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      ) : (
        <Placeholder error={error} text={data ? 'The search checked no other such plan.' : undefined} />
      )}
    </section>
  );
}

/** What it has more of than the best plan or, with a sign of -1, less. */
function changesOf({ difference }: Alternative, sign: number): string {
  const { projects, circuits, shunts } = difference!;
  const names = [
    ...projects.map((one) => ({ ...one, name: one.project.key })),
    ...circuits.map((one) => ({ ...one, name: `circuits in ${one.corridor.key}` })),
    ...shunts.map((one) => ({ ...one, name: `shunts at ${one.bus.key}` })),
  ].flatMap(({ from, to, name }) => (sign * (to - from) > 0 ? name : []));
  const more = names.length - NAMED;
  return (more > 1 ? [...names.slice(0, NAMED), `and ${more} more`] : names).join(', ') || '–';
}
