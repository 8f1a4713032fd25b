import type { ScriptCursor } from './cursor.js';
import { requireEvenRows, type Matrix, ScriptError, textValue } from './matrix.js';

/** A number that no operator follows. Nearly every cell of a case is one, and needs no expression parser. */
const PLAIN_NUMBER = /[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?=[ \t]+[+-]?\.?\d|[ \t]*[,;\n\]}%])/y;
const WORD = /[^\s,;%()[\]{}]+(?=[\s,;%\]}])/y;
const MOST_BAD_WORDS = 2000;

interface Row {
  line: number;
  start: number;
}

/** Reads the cells between brackets or braces, after the opening one. `element` evaluates one that is an expression. */
export function readLiteral(cursor: ScriptCursor, close: string, element: () => Matrix): Matrix {
  const opened = cursor.line;
  const values: number[] = [];
  const texts = new Map<number, string>();
  const rows: Row[] = [];
  let inRow = false;
  let stacked = false;
  let badWords = 0;
  const startRow = (line = cursor.line): void => void rows.push({ line, start: values.length });

  /** A mistyped number is kept as text, so that the reader can report each one with its column. */
  const elementOrWord = (): Matrix => {
    const start = cursor.at;
    try {
      const value = element();
      if (/[^\s,;%\]}]/.test(cursor.next) && !cursor.text.startsWith('...', cursor.at)) throw cursor.unexpected();
      return value;
    } catch (error) {
      const failedAt = cursor.at;
      cursor.at = start;
      const word = error instanceof ScriptError && ++badWords < MOST_BAD_WORDS && cursor.take(WORD);
      if (word && /^mpc\./.test(word) && cursor.accept('=')) {
        throw new ScriptError(`the table that opens on line ${opened} is never closed`);
      }
      if (word) return textValue(word);
      cursor.at = failedAt;
      throw error;
    }
  };

  while (!cursor.accept(close)) {
    const { next } = cursor;
    if (next === '')
      throw new ScriptError(`the table that opens on line ${opened} is never closed, so the file is truncated`);
    if (next === ',' || next === ';' || next === '\n') {
      if (next !== ',') inRow = stacked = false;
      cursor.at++;
      continue;
    }
    const line = inRow ? 0 : cursor.line;
    const plain = cursor.take(PLAIN_NUMBER);
    const part = plain === undefined ? elementOrWord() : null;
    if (part?.values.length === 0) continue;
    if (stacked || (inRow && part && part.rows > 1)) throw new ScriptError('matrices cannot be joined side by side');
    if (!inRow) startRow(part?.lines?.[0] ?? line);
    inRow = true;
    cursor.spend(part?.values.length ?? 1);
    if (!part) values.push(Number(plain));
    else {
      requireEvenRows(part);
      stacked = part.rows > 1;
      part.texts?.forEach((text, cell) => texts.set(values.length + cell, text));
      part.values.forEach((value, cell) => {
        if (cell > 0 && cell % part.columns === 0) startRow(part.lines?.[cell / part.columns]);
        values.push(value);
      });
    }
  }
  return shape(values, texts, rows, cursor);
}

/** Rows of an unusual length are padded or cut, and noted. They matter only in a table that is used. */
function shape(values: number[], texts: Map<number, string>, rows: Row[], cursor: ScriptCursor): Matrix {
  const lengths = rows.map(({ start }, row) => (rows[row + 1]?.start ?? values.length) - start);
  const counts = new Map<number, number>();
  for (const length of lengths) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [columns = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  const matrix: Matrix = { rows: rows.length, columns, values, texts, lines: rows.map(({ line }) => line) };
  if (counts.size <= 1) return matrix;

  cursor.spend(rows.length * columns);
  const even = {
    ...matrix,
    values: [] as number[],
    texts: new Map<number, string>(),
    ragged: new Map<number, number>(),
  };
  rows.forEach(({ start }, row) => {
    if (lengths[row] !== columns) even.ragged.set(row, lengths[row]);
    for (let column = 0; column < columns; column++) {
      const text = column < lengths[row] ? texts.get(start + column) : undefined;
      if (text !== undefined) even.texts.set(even.values.length, text);
      even.values.push(column < lengths[row] ? values[start + column] : NaN);
    }
  });
  return even;
}
