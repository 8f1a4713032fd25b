import { spawnSync } from 'node:child_process';

/** Runs a script from node_modules, and exits if it fails. Its output goes to standard error, and only then. */
export function runTool(script, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [`node_modules/${script}`, ...args]);
  if (status === 0) return;
  process.stderr.write(`${stdout}${stderr}`);
  process.exit(status ?? 1);
}
