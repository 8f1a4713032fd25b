import type { VNode } from 'preact';
import { type LimitCheck, busOrCorridorOf } from '../queries/assessment.js';
import type { Problem } from '../queries/subject.js';
import { CaseLink, type ShowCase } from './case-link.js';
import { limitLabel } from './labels.js';

/** The limits that hold most narrowly, each in its tightest case. */
export function Margins({
  problem,
  margins,
  onShow,
}: {
  problem: Problem;
  margins: LimitCheck[];
  onShow: ShowCase;
}): VNode {
  const groups = Object.entries({
    Ratings: margins.filter(({ limit }) => limit === 'RATING'),
    Voltages: margins.filter(({ limit }) => limit !== 'RATING'),
  }).filter(([, checks]) => checks.length > 0);
  return (
    <section class="card margins">
      <header>
        <h2>Tightest margins</h2>
      </header>
      {groups.length === 0 && <p class="empty">There are no limits that hold.</p>}
      <div class="scroll long">
        <table>
          {groups.map(([title, checks]) => (
            <tbody>
              <tr>
                <th>{title}</th>
                <th>Tightest in</th>
              </tr>
              {checks.map((check) => (
                <tr>
                  <td>{limitLabel(check)}</td>
                  <td>
                    <CaseLink problem={problem} of={check} place={busOrCorridorOf(check)} onShow={onShow} />
                  </td>
                </tr>
              ))}
            </tbody>
          ))}
        </table>
      </div>
    </section>
  );
}
