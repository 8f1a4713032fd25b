/** Prints a Markdown table's head, and returns the function that prints each row as soon as it is known. */
export function table(...headers: string[]): (...cells: (string | number)[]) => void {
  const row = (...cells: (string | number)[]) =>
    console.log(`| ${cells.map((cell) => cell.toLocaleString('en-US')).join(' | ')} |`);
  console.log();
  row(...headers);
  row(...headers.map(() => '---'));
  return row;
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
