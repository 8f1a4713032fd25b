import { deserialize, serialize } from 'node:v8';

type Swap = (value: object) => object | undefined;

/** Plain data as bytes: objects, arrays, typed arrays, maps and sets. What was one object is one again when it is read. */
export class StateCoder {
  private readonly positions: Map<object, number>;

  /** `fixed` are the objects that every search of a problem has, such as its cases. They are written as their positions. */
  constructor(readonly fixed: readonly object[]) {
    this.positions = new Map(fixed.map((one, position) => [one, position]));
  }

  write(state: object): Uint8Array {
    const { positions } = this;
    return serialize(copyOf(state, (value) => (positions.has(value) ? { $fixed: positions.get(value) } : undefined)));
  }

  read(bytes: Uint8Array): unknown {
    return copyOf(deserialize(bytes), (value) => ('$fixed' in value ? this.fixed[value.$fixed as number] : undefined));
  }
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
    if (ArrayBuffer.isView(value)) return Buffer.isBuffer(value) ? Buffer.from(value) : (value as Uint8Array).slice();
    if (value instanceof Set) return new Set(Array.from(value, copy));
    if (value instanceof Map) return new Map(Array.from(value, ([key, entry]) => [copy(key), copy(entry)]));
    if (value.constructor.name !== 'Object')
      throw new Error(`Only plain data can be saved, and no ${value.constructor.name}.`);
    // A node's `starts` are the simulator's own states, which may be anything. Its children start cold instead.
    return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, key === 'starts' ? [] : copy(entry)]));
  }

  return copy(root);
}
