import { outputRangeMw } from '../../grid/balance.js';
import { BALANCE_TOLERANCE_MW } from '../../grid/objective.js';
import { referenceBuses } from '../../grid/topology.js';
import type { OutageCase } from '../cases/cases.js';
import type { ScenarioSolver } from '../cases/scenario-solver.js';

/**
 * Pieces that every feasible plan joins in this case: the one that is sure to go on, those with more demand than may be
 * lost, and those whose units it cannot do without. Knowing them only tightens the model. `pieceOf` is by bus.
 */
export function mustJoin(
  { network, rules }: ScenarioSolver,
  { kind, lost }: OutageCase,
  pieceOf: number[],
): Set<number> {
  const { buses, generators } = network;
  const references = referenceBuses(network);
  if (references.length !== 1 || rules.tolerateExisting) return new Set();
  const stays = (bus: number): boolean => buses[bus].inService && !lost.buses.includes(bus);
  const [demandMw, drawnMw, capacityMw] = [0, 0, 0].map(() => buses.map(() => 0));
  buses.forEach(({ pdMw, gsMw }, bus) => {
    if (!stays(bus)) return;
    if (pdMw > 1e-9) demandMw[pieceOf[bus]] += pdMw;
    drawnMw[pieceOf[bus]] += pdMw + gsMw;
  });
  generators.forEach((unit, k) => {
    if (!unit.inService || !stays(unit.bus) || lost.generators.includes(k)) return;
    capacityMw[pieceOf[unit.bus]] += Math.max(outputRangeMw(unit)[1], 0);
  });

  const pieces = [...new Set(pieceOf)];
  const total = (mw: (piece: number) => number): number => pieces.reduce((sum, piece) => sum + mw(piece), 0);
  const halfMw = total((piece) => demandMw[piece]) / 2 + BALANCE_TOLERANCE_MW;
  const main = kind === 'INTACT' ? pieceOf[references[0]] : pieces.find((piece) => demandMw[piece] > halfMw);
  if (main === undefined) return new Set();
  const mayLoseMw = (kind === 'INTACT' ? 0 : (rules.maxLostLoadMw ?? Infinity)) + BALANCE_TOLERANCE_MW;
  const served = new Set([main, ...pieces.filter((piece) => demandMw[piece] > mayLoseMw)]);
  if (rules.balance === 'REFERENCE' || !generators.some(({ bus }) => bus === references[0])) return served;

  const leastMw = total((piece) => (served.has(piece) ? drawnMw[piece] : Math.min(drawnMw[piece], 0)));
  const needed = (piece: number): boolean =>
    capacityMw[piece] > 0 &&
    total((other) => (other === piece ? 0 : capacityMw[other])) < leastMw - BALANCE_TOLERANCE_MW;
  return new Set([...served, ...pieces.filter(needed)]);
}
