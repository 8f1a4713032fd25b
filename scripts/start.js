// `npm start`, in one process and without a shell's help, so that it works on Windows too.
import { clearInterval, setInterval } from 'node:timers';
import './ready.js';

// npm passes a signal only to the shell that it started, which may end without passing it on.
const shell = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === shell) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 200).unref();

process.argv.splice(2, 0, 'serve', '--examples');
await import('../dist/cli/main.js');
