import { DateTime } from '../date-time.js';
import type { Resolvers } from '../generated/resolvers.js';
import { Assessment, BusViolation, Case, Overload } from './assessment.js';
import { Bus, Corridor, Generator } from './elements.js';
import { BusFlow, CorridorFlow, Flows, GeneratorFlow } from './flows.js';
import { Convergence, CorridorFrequency, RunStatistics } from './history.js';
import { Network, Source } from './network.js';
import { networkMutations } from './network-mutations.js';
import { Plan } from './plan.js';
import { Query } from './query.js';
import { Dispatch, Run } from './run.js';
import { runMutations } from './run-mutations.js';
import { BusOverride, CorridorOverride, GeneratorOverride, Scenario } from './scenario.js';
import { Solution } from './solution.js';
import { Study } from './study.js';
import { Subscription } from './subscription.js';

/** A field without a resolver is read from its parent, by name. */
export const resolvers: Resolvers = {
  Query,
  Mutation: { ...networkMutations, ...runMutations },
  Subscription,
  DateTime,
  Network,
  Source,
  Bus,
  Generator,
  Corridor,
  Scenario,
  BusOverride,
  GeneratorOverride,
  CorridorOverride,
  Study,
  Run,
  Dispatch,
  Solution,
  Plan,
  Assessment,
  Case,
  Overload,
  BusViolation,
  Flows,
  BusFlow,
  GeneratorFlow,
  CorridorFlow,
  RunStatistics,
  Convergence,
  CorridorFrequency,
};
