// A process that outlives a user of the embedded server, so that not even kill -9 leaves the server running.
// Its standard input is a pipe from that user, and ends when the user does.
import { text } from 'node:stream/consumers';
import { persistently } from '../connections.js';
import { Cluster } from './cluster.js';
import { stopIfUnused } from './presence.js';

/** Time for the server to notice that the user's own connection is gone. */
const WAIT_MS = 1000;

await text(process.stdin);
await persistently(() => stopIfUnused(new Cluster(process.argv[2]), WAIT_MS), AbortSignal.timeout(600_000));
