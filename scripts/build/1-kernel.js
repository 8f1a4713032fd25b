// Compiles the AC solver's kernel to WebAssembly, and embeds it in a module so that it needs no file at run time.
import asc from 'assemblyscript/asc';
import { Buffer } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';

const flags = '--outFile kernel.wasm -O3 --runtime stub --enable simd --importMemory --noExportMemory --noAssert';
let binary;
const { error, stderr } = await asc.main(['src/simulation/kernel/index.ts', ...flags.split(' ')], {
  writeFile: (_, contents) => void (binary = contents),
});
if (error) throw new Error(stderr.toString());

mkdirSync('src/simulation/generated', { recursive: true });
const base64 = Buffer.from(binary).toString('base64');
writeFileSync('src/simulation/generated/kernel.ts', `export const KERNEL_BASE64: string = '${base64}';\n`);
