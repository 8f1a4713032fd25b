import fc from 'fast-check';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { SECTION_END, SectionReader } from '../../../src/store/backup/sections.js';

test('sections come back whole, however the stream is cut', async () => {
  const line = fc.array(fc.constantFrom('a', '.', '\\\\', '\\N', 'é')).map((parts) => `${parts.join('')}\n`);
  const sections = fc.array(fc.array(line).map((lines) => lines.join('')));
  const property = fc.asyncProperty(sections, fc.integer({ min: 1, max: 20 }), async (written, size) => {
    const bytes = Buffer.from(written.map((section) => section + SECTION_END).join(''));
    const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, k) =>
      bytes.subarray(k * size, (k + 1) * size),
    );
    const reader = new SectionReader(Readable.from(chunks));
    for (const section of written) expect(await text(Readable.from(reader.section()))).toBe(section);
    await reader.end();
  });
  await fc.assert(property, { seed: 1 });
});
