/** A number for a case file, without the last digits that arithmetic leaves. */
export function numberText(value: number): string {
  return String(Number(value.toPrecision(15))).replace('Infinity', 'Inf');
}
