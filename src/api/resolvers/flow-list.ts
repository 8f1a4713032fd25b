import type { BusFlow, CorridorFlow } from '../../grid/flows.js';
import type * as Api from '../generated/resolvers.js';
import { by, meets } from './selection.js';

/** Which of a case's flows a field lists, and in which order. */
export type Selection<Flow> = { passes: (flow: Flow) => boolean; order: (a: Flow, b: Flow) => number };

const voltage = ({ energized, vmPu }: BusFlow): number | null => (energized ? vmPu : null);

const CORRIDOR_ORDERS: Record<Api.CorridorFlowOrder, Selection<CorridorFlow>['order']> = {
  AS_LISTED: () => 0,
  LOADING: by(({ loading }) => loading, -1),
  FLOW: by(({ flowMva }) => flowMva, -1),
  OVERLOAD: by(({ overloadMva }) => overloadMva, -1),
};

const BUS_ORDERS: Record<Api.BusFlowOrder, Selection<BusFlow>['order']> = {
  AS_LISTED: () => 0,
  LOWEST_VOLTAGE: by(voltage, 1),
  HIGHEST_VOLTAGE: by(voltage, -1),
};

/** An element without the figure is within no bound. */
function between(least: number | null | undefined, value: number | null, most: number | null | undefined): boolean {
  return value === null ? least == null && most == null : value >= (least ?? value) && value <= (most ?? value);
}

export function corridorSelection({ filter, orderBy }: Api.FlowsCorridorsArgs): Selection<CorridorFlow> {
  const { minLoading, maxLoading, overloaded, monitored } = filter ?? {};
  return {
    passes: (flow) =>
      between(minLoading, flow.loading, maxLoading) &&
      meets(overloaded, flow.overloadMva > 0) &&
      meets(monitored, flow.monitored),
    order: CORRIDOR_ORDERS[orderBy ?? 'AS_LISTED'],
  };
}

export function busSelection({ filter, orderBy }: Api.FlowsBusesArgs): Selection<BusFlow> {
  const { minVmPu, maxVmPu, violated, energized } = filter ?? {};
  return {
    passes: (flow) =>
      between(minVmPu, voltage(flow), maxVmPu) &&
      meets(violated, flow.voltageDepressionPu + flow.voltageExcessPu + flow.unservedMw > 0) &&
      meets(energized, flow.energized),
    order: BUS_ORDERS[orderBy ?? 'AS_LISTED'],
  };
}
