// Declares the library's types.
import { runTool } from '../tool.js';

const flags = '--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --skipLibCheck --types node';
const layout = '--target es2023 --module nodenext --rootDir src --outDir dist';
runTool('typescript/bin/tsc', 'src/index.ts', ...`${flags} ${layout}`.split(' '));
