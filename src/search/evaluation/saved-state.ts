import { deserialize, serialize } from 'node:v8';

type Swap = (value: object) => object | undefined;

/**
 * Plain data as bytes: objects, arrays, typed arrays, maps and sets. What was one object is one again when it is read.
 * `fixed` are the objects that every search of a problem has, such as its cases. They are written as their positions.
 */
export function writeState(state: object, fixed: readonly object[]): Uint8Array {
  const positions = new Map(fixed.map((one, position) => [one, position]));
  return serialize(copyOf(state, (value) => (positions.has(value) ? { $fixed: positions.get(value) } : undefined)));
}

export function readState(bytes: Uint8Array, fixed: readonly object[]): unknown {
  return copyOf(deserialize(bytes), (value) => ('$fixed' in value ? fixed[value.$fixed as number] : undefined));
}

function copyOf(root: unknown, swap: Swap): unknown {
  const copies = new Map<object, object>();

  function copy(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (!copies.has(value)) copies.set(value, swap(value) ?? copyParts(value));
    return copies.get(value);
  }

  function copyParts(value: object): object {
    if (Array.isArray(value)) return Array.from(value, copy);
    if (ArrayBuffer.isView(value)) return (value as Uint8Array).map((entry) => entry);
    if (value instanceof Set) return new Set(Array.from(value, copy));
    if (value instanceof Map) return new Map(Array.from(value, ([key, entry]) => [copy(key), copy(entry)]));
    if (value.constructor.name !== 'Object')
      throw new Error(`A checkpoint holds only plain data, and no ${value.constructor.name}.`);
    // A node's `starts` are the simulator's own states, which may be anything. Its children start cold instead.
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, key === 'starts' ? [] : copy(entry)]));
  }

  return copy(root);
}
