// Outputs that meet the demand: those that a dispatch starts from, and the last touch that makes up for the losses.
import type { Converged } from '../../simulation/simulator.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';
import type { Outputs } from './program.js';
import { imbalanceMw } from './responses.js';
import type { LimitRow } from './rows.js';
import type { Range, Sources } from './sources.js';

/** The outputs are left alone if they come this close. */
const BALANCED_MW = 2e-5;
/** A first guess at the losses in AC, and the shares of all demand that are shed if no start has a solution otherwise. */
const LOSSES = 0.02;
const SHED_SHARES = [0.3, 0.6, 0.9];

/**
 * Outputs to start from, the likeliest to have a power flow first: the scenario's own, every unit at the same share of its
 * range, the cheapest units first, and less demand. Each is moved until it about meets the demand.
 */
export function* startingOutputs(sources: Sources, { low, high }: Range, lossy: boolean): Generator<Outputs> {
  const { units } = sources;
  const positions = [...units.keys()];
  const wantedMw = sources.demandMw * (lossy ? 1 + LOSSES : 1);
  const sum = (mw: Float64Array): number => mw.reduce((total, one) => total + one, 0);
  const outputsOf = (mw: Float64Array): Outputs => ({ mw, marginal: new Uint8Array(mw.length) });
  function evened(mw: Float64Array): Outputs {
    const shortMw = wantedMw - sum(mw);
    const room = mw.map((one, j) => (j < units.length ? (shortMw > 0 ? high : low)[j] - one : 0));
    const share = Math.min(shortMw / sum(room), 1) || 0;
    return outputsOf(mw.map((one, j) => one + Math.max(share, 0) * room[j]));
  }

  yield evened(low.map((least, j) => Math.min(Math.max(units[j]?.pgMw ?? 0, least), high[j])));
  yield evened(low);
  const cheapest = low.slice();
  const middlePrice = (j: number): number => sources.priceAt(j, (low[j] + high[j]) / 2);
  let shortMw = wantedMw - sum(low);
  for (const j of positions.sort((a, b) => middlePrice(a) - middlePrice(b))) {
    cheapest[j] += Math.min(Math.max(shortMw, 0), high[j] - low[j]);
    shortMw -= cheapest[j] - low[j];
  }
  yield outputsOf(cheapest);
  for (const share of sources.count > units.length ? SHED_SHARES : [])
    yield evened(low.map((least, j) => (j < units.length ? least : Math.max(least, share * high[j]))));
}

/**
 * Has the marginal sources, or else the next in price, make up what each island of the intact network lacks. Gives null if
 * nothing is lacking or nothing can move.
 */
export function rebalanced(
  solver: ScenarioSolver,
  flow: Converged,
  sources: Sources,
  range: Range,
  outputs: Outputs,
  rows: readonly LimitRow[],
): Outputs | null {
  const { references, island } = solver.inService;
  let mw: Float64Array | undefined;
  for (const [own, { bus }] of references.entries()) {
    let lackingMw = imbalanceMw(solver, flow, bus);
    if (Math.abs(lackingMw) <= BALANCED_MW) continue;
    const way = Math.sign(lackingMw);
    const limit = way > 0 ? range.high : range.low;
    const row = rows.find(({ isBalance, side }) => isBalance && side === bus);
    const delivered = (j: number): number => (row ? -row.coefficients[j] : Number(island[sources.bus[j]] === own));
    const rank = (j: number): number => way * sources.priceAt(j, outputs.mw[j]);
    const able = [...limit.keys()].filter((j) => limit[j] !== outputs.mw[j] && delivered(j) > 0.5);
    able.sort((a, b) => outputs.marginal[b] - outputs.marginal[a] || rank(a) - rank(b));
    for (const j of able) {
      mw ??= outputs.mw.slice();
      const [wanted, before] = [mw[j] + lackingMw / delivered(j), mw[j]];
      mw[j] = way * (wanted - limit[j]) > 0 ? limit[j] : wanted;
      if (mw[j] === wanted) break;
      lackingMw -= (mw[j] - before) * delivered(j);
    }
  }
  return mw ? { ...outputs, mw } : null;
}
