import { commonCurrency, type CostUnit, costUnitName, parseCostUnit } from '../../grid/cost-units.js';
import { describePlace, type Place, quoted } from '../report.js';
import { scaled } from '../units.js';
import type { CandidateRule } from './candidates.js';
import { type Draft, placeOf } from './draft.js';

/** Costs that share a unit. Its name is empty where none is stated. */
interface Costs {
  place: Place;
  /** Names them in messages. */
  source: string;
  scale: ((factor: number) => void)[];
}

/**
 * Brings all costs to one unit: that of the network that is revised, or else the largest that is stated. Returns it,
 * and the rule in it.
 */
export function unifyCosts(
  draft: Draft,
  given: CandidateRule,
  baseUnit?: string | null,
): { costUnit: string | null; rule: CandidateRule } {
  const { report } = draft;
  const rule = structuredClone(given);
  const byUnit = new Map<string, Costs>();
  const note = <Field extends string>(
    owner: { [F in Field]?: number | null },
    field: Field,
    unit: string,
    place: () => Place,
    source?: string,
  ): void => {
    const amount = owner[field];
    if (!amount) return;
    if (!byUnit.has(unit))
      byUnit.set(unit, {
        place: place(),
        source: source ?? (describePlace(place()) || 'the stored network'),
        scale: [],
      });
    byUnit.get(unit)!.scale.push((factor) => (owner[field] = scaled(amount, factor)));
  };
  if (baseUnit) byUnit.set(baseUnit, { place: {}, source: 'the stored network', scale: [] });
  // A stored network holds 1 wherever no cost was given.
  for (const corridor of draft.corridors.list) {
    if (corridor.costUnit === undefined && corridor.cost === 1 && !corridor.origin.file) continue;
    note(corridor, 'cost', corridor.costUnit ?? baseUnit ?? '', () => placeOf(corridor, 'cost'));
  }
  for (const bus of draft.buses.list) {
    if (bus.costUnit === undefined && bus.shuntCost === 1) continue;
    note(bus, 'shuntCost', bus.costUnit ?? baseUnit ?? '', () => placeOf(bus, 'shuntCost'));
  }
  for (const part of draft.projects.list.flatMap(({ costs }) => costs))
    note(part, 'cost', part.costUnit ?? baseUnit ?? '', () => placeOf(part, 'cost'));
  const ruleUnit = rule.costUnit ? parseCostUnit(rule.costUnit) : undefined;
  if (rule.costUnit && !ruleUnit) {
    report.problem({}, `The rule's costUnit must be like $, k€ or M USD, not ${quoted(rule.costUnit)}.`, [
      'candidates',
      'costUnit',
    ]);
  }
  const inRule = [
    ruleUnit ? costUnitName(ruleUnit) : (baseUnit ?? ''),
    (): Place => ({}),
    'the candidate rule',
  ] as const;
  if (ruleUnit && !byUnit.has(inRule[0])) byUnit.set(inRule[0], { place: {}, source: inRule[2], scale: [] });
  for (const field of ['circuitCost', 'shuntCost'] as const) note(rule, field, ...inRule);
  for (const level of rule.costs ?? [])
    for (const field of ['fixedCost', 'costPerKm'] as const) note(level, field, ...inRule);

  const stated = [...byUnit].flatMap(([name, costs]) => {
    const unit = parseCostUnit(name);
    return unit ? { ...costs, ...unit, name } : [];
  });
  if (stated.length === 0) return { costUnit: baseUnit ?? null, rule };
  const stored = stated.find(({ name }) => name === baseUnit);
  const target: CostUnit = {
    currency: null,
    multiple: stored?.multiple ?? Math.max(...stated.map(({ multiple }) => multiple)),
  };
  for (const { currency, name, place, source } of stated) {
    const common = commonCurrency(target.currency, currency);
    if (common !== undefined) target.currency = common;
    else {
      const other = stated.find((one) => one.currency === target.currency)!;
      report.problem(
        place,
        `Costs are in two currencies: ${name} in ${source}, and ${other.name} in ${other.source}. Convert one.`,
      );
    }
  }
  const costUnit = stored?.currency ? stored.name : costUnitName(target);
  for (const { multiple, name, place, scale } of stated.filter(({ multiple }) => multiple !== target.multiple)) {
    for (const apply of scale) apply(multiple / target.multiple);
    report.warn({ file: place.file }, `Costs in ${name} were converted to ${costUnit}.`);
  }

  const unstated = byUnit.get('');
  if (unstated && stated.some(({ multiple }) => multiple !== target.multiple)) {
    const names = stated.map(({ name }) => name).join(' and ');
    const advice = "State it in their heading, in a mapping, or as the rule's costUnit.";
    report.problem(
      unstated.place,
      `The costs in ${unstated.source} have no unit, while others are in ${names}. ${advice}`,
    );
  } else if (unstated) {
    report.warn(
      unstated.place,
      `The costs in ${unstated.source} have no unit, and were read in ${costUnit}, like the others.`,
    );
  }
  return { costUnit, rule: ruleUnit ? { ...rule, costUnit } : rule };
}
