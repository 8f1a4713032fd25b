import { expect, test } from 'vitest';
import { csvCell } from '../../src/api/exports/download.js';
import { guardFormula, unguardFormula } from '../../src/formats/files/sheet.js';
import { Random } from '../../src/search/random.js';

test('no piece of a cell is a formula, wherever a spreadsheet splits it', () => {
  expect(['a;=1+1', ['a', '@b'], '7-8:2;6-10:1', -3].map(csvCell)).toEqual(["a;'=1+1", "a;'@b", '7-8:2;6-10:1', '-3']);
  const [random, letters] = [new Random(1), `=+-@;\t\n '"a`];
  for (let k = 0; k < 5000; k++) {
    const text = Array.from({ length: 6 }, () => letters[random.below(letters.length)]).join('');
    expect(
      guardFormula(text)
        .split(/[;\t\n]/)
        .filter((piece) => /^[ "]*[=+\-@]/.test(piece)),
    ).toEqual([]);
    expect(unguardFormula(guardFormula(text))).toBe(text);
  }
});
