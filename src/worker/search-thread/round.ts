import type { SearchResult } from '../../search/problem.js';
import { concludeRound } from '../../search/hourly/round.js';
import { loadSimulator } from '../../service/simulators.js';
import type { SearchInput, SearchOutcome } from './messages.js';
import type { SolutionSink } from './resume.js';

/**
 * A round of an hourly study checks its plan before its run ends, so the check has the run's lease, and is cancelled and
 * recovered with it. `seconds` is the run's clock.
 */
export async function withRoundChecked(
  input: SearchInput,
  result: SearchResult,
  sink: SolutionSink,
  seconds: () => number,
): Promise<SearchOutcome> {
  const { stopReason, nodes, dcLowerBound, dispatch, unmendable } = result;
  const outcome = { stopReason, nodes, dcLowerBound, dispatch, unmendable };
  if (!input.round) return outcome;

  const { number, planned, series, scenarios, hourly, spent } = input.round;
  const settings = { ...input.settings, ...input.round.settings };
  const simulator = await loadSimulator(settings.simulator, input.simulators);
  const signal = {
    get aborted() {
      return sink.mustStop === 'CANCELLED';
    },
  };
  const round = await concludeRound(
    { network: input.network, scenarios, settings, simulator, series, hourly },
    {
      ...result,
      number,
      planned,
      evaluations: spent.evaluations + result.evaluations,
      seconds: () => spent.seconds + seconds(),
    },
    { signal, onSweep: sink.onSweep, threads: sink.threads },
  );
  return { ...outcome, round, stopReason: round.stopReason === 'CANCELLED' ? 'CANCELLED' : stopReason };
}
