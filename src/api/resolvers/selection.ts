// For the lists that are filtered and sorted in memory.

/** Entries without the figure come last. */
export function by<Entry>(figure: (entry: Entry) => number | null, direction: 1 | -1): (a: Entry, b: Entry) => number {
  return (a, b) => {
    const [x, y] = [figure(a), figure(b)];
    return x === null || y === null ? Number(x === null) - Number(y === null) : direction * (x - y);
  };
}

/** A condition that is null or left out does not apply. */
export function meets<Value>(wanted: Value | null | undefined, value: Value): boolean {
  return wanted == null || wanted === value;
}
