/** A property of parsed JSON of unknown shape. */
export function property(json: unknown, name: string): unknown {
  const has = typeof json === 'object' && json !== null && Object.hasOwn(json, name);
  return has ? (json as Record<string, unknown>)[name] : undefined;
}

/** Undefined for anything but JSON. A byte order mark is skipped. */
export function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}
