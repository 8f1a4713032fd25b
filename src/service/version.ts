import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const VERSION: string = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;

const BUILT = fileURLToPath(new URL('../../dist', import.meta.url));
/** The code that decides which solutions a search gives. */
const ENGINE_FOLDERS = ['grid', 'simulation', 'search'];

let engine: string | undefined;

/** Such as 0.2.0+3f9a1c0b7d2e. The digest changes with the engine's code, even where the package's version does not. */
export function engineVersion(): string {
  return (engine ??= `${VERSION}+${engineDigest(BUILT)}`);
}

/** The same for equal builds, wherever they are. */
export function engineDigest(built: string): string {
  const files = ENGINE_FOLDERS.flatMap((folder) =>
    readdirSync(join(built, folder), { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.(js|wasm)$/.test(path))
      .map((path) => `${folder}/${path.replaceAll('\\', '/')}`),
  );
  const hash = createHash('sha256');
  for (const file of files.sort()) hash.update(`${file}\0`).update(readFileSync(join(built, file)));
  return hash.digest('hex').slice(0, 12);
}
