#!/usr/bin/env node
import { Command } from 'commander';
import { ImportError } from '../formats/report.js';
import { InputError } from '../grid/fault.js';
import { VERSION } from '../service/version.js';
import { describeError } from '../store/postgres/errors.js';
import { backupCommand, restoreCommand } from './backup.js';
import { contingenciesCommand } from './contingencies.js';
import { exportCommand } from './export.js';
import { flowCommand } from './flow.js';
import { suggestMappings } from './headings/flag.js';
import { hourlyCommand } from './hourly.js';
import { importCommand } from './import.js';
import { keyCommand } from './key.js';
import { loginCommand } from './login.js';
import { networkCommand } from './network.js';
import { optimizeCommand } from './optimize.js';
import { portalCommand } from './portal.js';
import { reportCommand } from './report.js';
import { seriesCommand } from './series.js';
import { serveCommand } from './serve.js';
import { workerCommand } from './worker.js';

// Each command loads what it needs only when it runs, so that the others start quickly.
const COMMANDS = [
  ...[serveCommand, workerCommand, optimizeCommand, hourlyCommand, contingenciesCommand, flowCommand],
  ...[importCommand, seriesCommand, portalCommand, exportCommand, reportCommand, networkCommand],
  ...[keyCommand, loginCommand, backupCommand, restoreCommand],
];

function complain(error: unknown): void {
  console.error(error instanceof InputError ? error.message : describeError(error));
  const advice = error instanceof ImportError && suggestMappings(error);
  if (advice) console.error(`\n${advice}`);
  process.exitCode = 1;
}

// A reader that has had enough, such as `head`, is no failure.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
process.on('uncaughtException', (error) => {
  complain(error);
  process.exit();
});

const program = new Command('gridwright')
  .description('Plans the expansion of a transmission network.')
  .version(VERSION);
for (const command of COMMANDS) program.addCommand(command());
await program.parseAsync().catch(complain);
// A simulator module may have left something open.
process.stdout.write('', () => process.stderr.write('', () => process.exit()));
