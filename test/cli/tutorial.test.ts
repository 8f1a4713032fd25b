import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { processFor, temporaryFolder } from '../support/runs.js';

test("the tutorial's commands print what it says, and end in a report", async () => {
  const cwd = temporaryFolder();
  cpSync('examples/tutorial', join(cwd, 'examples/tutorial'), { recursive: true });
  const steps = [
    ...readFileSync('docs/tutorial.md', 'utf8').matchAll(/```sh\nnpx gridwright (.+)\n```\n\n```text\n([^`]+)\n```/g),
  ];
  expect(steps).toHaveLength(5);
  for (const [, line, shown] of steps) {
    const args = [...line.matchAll(/"([^"]+)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
    const command = processFor(args, {}, { cwd });
    expect(await command.ended, command.stderr).toBe(0);
    for (const words of shown.split('\n')) expect(command.stdout + command.stderr).toContain(words);
  }
  expect(readFileSync(join(cwd, 'plan.html'), 'utf8')).toContain('Second cable 6-10');
});
