import { NOT_NEGATIVE } from '../../draft/checks.js';
import { type Draft, placeOf } from '../../draft/draft.js';
import type { DraftProject } from '../../draft/projects.js';
import { quoted } from '../../report.js';
import { RANK } from '../headings/match.js';
import type { Table, TableRow } from '../table.js';
import { settleCircuitCost } from '../values/costs.js';
import { MissingValueCheck } from '../values/missing.js';

const FOR_EACH = /\b(per|each|unit)\b|\/\s*(circuit|ckt)|percircuit|unitcost/i;

/** Reads what the rows of projects cost. */
export class ProjectCosts {
  private readonly missing: MissingValueCheck;

  constructor(
    private readonly table: Table,
    private readonly draft: Draft,
  ) {
    this.missing = new MissingValueCheck(table, draft.report);
  }

  /** `lengthKm` is that of the row's corridor. */
  add(project: DraftProject, row: TableRow, lengthKm: number | null | undefined): void {
    const { report } = this.draft;
    const { values, origin } = row;
    settleCircuitCost(this.table, row, () => lengthKm, this.draft);
    if (values.cost === undefined) return;
    this.missing.checkFixedCost(row);
    let cost = Number(values.cost);
    if (!NOT_NEGATIVE.holds(cost) && !Number.isNaN(cost))
      report.problem(placeOf(row, 'cost'), `It must be ${NOT_NEGATIVE.wanted}, not ${cost}.`);
    if (Number(values.count) > 1) {
      const heading = origin.columns.cost!.replace(/_/g, ' ');
      const isByLength = Boolean(row.units?.cost?.perKm);
      if (isByLength ? /circuit|ckt/i.test(heading) : FOR_EACH.test(heading)) cost *= Number(values.count);
      else if (isByLength) {
        const message = 'The cost by length was read as that of all the circuits together, in these rows';
        report.warn(placeOf(row, 'cost'), message, String(origin.row));
      }
    }
    project.costs.push({ cost, costUnit: String(values.costUnit), origin });
  }

  /** To be called once all the project's rows are added. */
  check({ key, costs }: DraftProject, rows: TableRow[]): void {
    const { report } = this.draft;
    if (costs.length === 0) {
      this.missing.check(rows[0], 'cost', true);
      return report.warn(placeOf(rows[0], 'cost'), 'These projects have no cost, and so are free', key);
    }
    const isRepeated =
      rows.length > 1 && costs.length === rows.length && costs.every(({ cost }) => cost === costs[0].cost);
    const isPlain = (this.table.headings.get('cost')?.rank ?? 0) >= RANK.ownName;
    if (!isRepeated || isPlain || !costs[0].cost) return;
    const place = placeOf(costs[1], 'cost');
    if (/project|total/i.test(place.column ?? '')) {
      const advice = 'Give it once, or map the column to cost for the rows to be added up.';
      report.problem(place, `Each row of project ${quoted(key)} has this cost, which may be the whole. ${advice}`);
    } else report.warn(place, 'Each row of these projects has the same cost, and they were added up', key);
  }
}
