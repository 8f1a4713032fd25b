import { followRun } from '../../runs/follow.js';
import { followStatuses, followStudy } from '../../runs/follow-status.js';
import type { SubscriptionResolvers } from '../generated/resolvers.js';
import { optionalId, requiredId } from '../inputs.js';

const resolve = <Event>(event: Event): Event => event;

export const Subscription: SubscriptionResolvers = {
  runProgress: {
    subscribe: (_, { runId, after, sweeps }, { context, signal }) =>
      followRun(context, requiredId('run', runId, 'runId'), after, signal, { sweeps }),
    resolve,
  },
  runStatusChanged: {
    subscribe(_, args, { context, signal }) {
      const networkId = optionalId('network', args.networkId, 'networkId');
      const studyId = optionalId('study', args.studyId, 'studyId');
      return followStatuses(context, { networkId, studyId }, signal);
    },
    resolve,
  },
  studyProgress: {
    subscribe: (_, { studyId }, { context, signal }) =>
      followStudy(context, requiredId('study', studyId, 'studyId'), signal),
    resolve,
  },
};
