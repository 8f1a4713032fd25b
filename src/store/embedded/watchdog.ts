// A process that outlives a user of the embedded server, so that not even kill -9 leaves the server running.
// Its standard input is a pipe from that user, and ends when the user does.
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { retryWhileDisconnected } from '../postgres/connections.js';
import { Cluster } from './cluster.js';
import { stopIfUnused } from './presence.js';

/** Time for the server to notice that the user's own connection is gone. */
const WAIT_MS = 1000;

const cluster = new Cluster(process.argv[2]);
await text(process.stdin);
// The user may have been killed just as it started the server.
if (cluster.readLock() === null) await sleep(WAIT_MS);
await retryWhileDisconnected(() => stopIfUnused(cluster, WAIT_MS), AbortSignal.timeout(600_000));
