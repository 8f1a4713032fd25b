import { cpus, hostname } from 'node:os';
import { readSystemFile, usableCores } from '../service/cores.js';
import type { Neighbour } from '../store/queue/progress.js';

/** Where a process runs. Containers on one machine are hosts of their own, each perhaps with a limit of its own. */
export interface Host {
  /** The names of all the machine's hosts begin with it. */
  machine: string;
  name: string;
  machineCores: number;
  cores: number;
}

export function thisHost(): Host {
  const machine = `${readSystemFile('/proc/sys/kernel/random/boot_id') || hostname()}/`;
  return { machine, name: machine + hostname(), machineCores: cpus().length, cores: usableCores() };
}

/** The threads of one run, beside the others on its machine. Every worker reckons alike, so their shares add up. */
export function shareOf(own: Neighbour, onMachine: Neighbour[], { cores, machineCores }: Host): number {
  const all = [own, ...onMachine.filter(({ runId }) => runId !== own.runId)];
  const onHost = all.filter(({ host }) => host === own.host);
  // Whoever asks for more threads than there are cores has them while alone.
  const least = own.threadsWanted;
  return Math.min(divide(Math.max(cores, least), onHost, own), divide(Math.max(machineCores, cores, least), all, own));
}

/** Equal shares of at least one. What a run does not want, or what is left over, goes to the others, the oldest first. */
function divide(cores: number, runs: Neighbour[], own: Neighbour): number {
  const inTurn = runs.toSorted((a, b) => a.threadsWanted - b.threadsWanted || b.runId - a.runId);
  for (let k = 0, left = cores; ; k++) {
    const share = Math.max(Math.min(inTurn[k].threadsWanted, Math.floor(left / (inTurn.length - k))), 1);
    if (inTurn[k] === own) return share;
    left -= share;
  }
}
