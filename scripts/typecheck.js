// Checks each TypeScript project in src/: the server, the browser pages and the WebAssembly kernel.
import { readdirSync } from 'node:fs';
import { runTool } from './tool.js';

const nested = readdirSync('src', { recursive: true }).filter((path) => path.endsWith('tsconfig.json'));
for (const project of ['tsconfig.json', ...nested.map((path) => `src/${path}`)]) {
  runTool('typescript/bin/tsc', '--project', project, '--noEmit');
}
