import type { GraphQLFieldResolver } from 'graphql';
import { DateTime } from '../date-time.js';
import type { MutationResolvers, Resolvers } from '../generated/resolvers.js';
import { createLoaders } from '../loaders.js';
import type { RequestContext } from '../request.js';
import { Assessment, BusViolation, Case, Justification, Overload, Reason } from './assessment.js';
import {
  Bus,
  Compensator,
  Contingency,
  Converter,
  Corridor,
  Generator,
  Link,
  Project,
  SwitchedShunt,
  TapChanger,
  Work,
} from './elements.js';
import { CompensatorFlow, Flows, LinkFlow, ofBus, ofCorridor, ofGenerator } from './flows.js';
import { BuildFrequencies, CorridorFrequency, ProjectFrequency, ShuntFrequency } from './frequencies.js';
import { Convergence, RunStatistics } from './history.js';
import { DurationCurve, FailingHour, HourlyCheck, HourlyRound, HourlyStudy } from './hourly.js';
import { LimitCheck, UnmendableCase } from './limit-check.js';
import { Network, NetworkDifference } from './network.js';
import { networkMutations } from './network-mutations.js';
import { Plan } from './plan.js';
import {
  Findings,
  Mapping,
  MatchReport,
  PlanCheck,
  portalMutations,
  portalQueries,
  RefreshSchedule,
  SavedMapping,
  Source,
} from './portals.js';
import { Problem } from './problem.js';
import { Query } from './query.js';
import { Operation } from './operation.js';
import { Dispatch, Run } from './run.js';
import { runMutations } from './run-mutations.js';
import { BusOverride, CorridorOverride, GeneratorOverride, Scenario } from './scenario.js';
import { Profile, Series, seriesMutations } from './series.js';
import { Approval, Solution } from './solution.js';
import { Study } from './study.js';
import { Subscription } from './subscription.js';

type Resolver = GraphQLFieldResolver<unknown, RequestContext>;

/** The mutations of a request run in turn, and none may see what the loaders remember from before it. */
function afresh(mutations: MutationResolvers): MutationResolvers {
  const wrapped = Object.entries(mutations as Record<string, Resolver>).map(([name, resolve]): [string, Resolver] => [
    name,
    (root, args, request, info) => {
      request.load = createLoaders(request.context.database);
      return resolve(root, args, request, info);
    },
  ]);
  return Object.fromEntries(wrapped);
}

/** A field without a resolver is read from its parent, by name. */
export const resolvers: Resolvers = {
  Query: { ...Query, ...portalQueries },
  Mutation: afresh({ ...networkMutations, ...portalMutations, ...seriesMutations, ...runMutations }),
  Subscription,
  DateTime,
  Network,
  Source,
  Mapping,
  Findings,
  MatchReport,
  SavedMapping,
  RefreshSchedule,
  PlanCheck,
  Bus,
  Generator,
  Corridor,
  Link,
  Converter,
  Compensator,
  SwitchedShunt,
  TapChanger,
  Contingency,
  Project,
  Work,
  Scenario,
  BusOverride,
  GeneratorOverride,
  CorridorOverride,
  Series,
  Profile,
  HourlyStudy,
  HourlyRound,
  HourlyCheck,
  FailingHour,
  DurationCurve,
  Study,
  Run,
  Dispatch,
  Solution,
  Plan,
  Assessment,
  Case,
  Overload,
  BusViolation,
  Justification,
  Operation,
  BusOperation: ofBus,
  GeneratorOperation: ofGenerator,
  CorridorOperation: ofCorridor,
  Reason,
  LimitCheck,
  UnmendableCase,
  Flows,
  BusFlow: ofBus,
  GeneratorFlow: ofGenerator,
  CorridorFlow: ofCorridor,
  LinkFlow,
  CompensatorFlow,
  RunStatistics,
  Convergence,
  Problem,
  Approval,
  NetworkDifference,
  BuildFrequencies,
  CorridorFrequency,
  ShuntFrequency,
  ProjectFrequency,
};
