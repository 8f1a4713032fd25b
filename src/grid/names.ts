// How one name is spelled in SQL, in CSV, in flags and in GraphQL.

/** maxSeconds gives max_seconds. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, '_$&').toLowerCase();
}

/** best and overloadMva give bestOverloadMva. */
export function prefixed<Prefix extends string, Name extends string>(
  prefix: Prefix,
  name: Name,
): `${Prefix}${Capitalize<Name>}` {
  return `${prefix}${(name[0].toUpperCase() + name.slice(1)) as Capitalize<Name>}`;
}

/**
 * A table's columns. Its readers may go by position, so those that it has had keep their places, and the others of
 * `declared` go last. Once a new one is released, add it to `fixed`.
 */
export function withNewColumns<Name extends string>(fixed: readonly Name[], declared: readonly Name[]): Name[] {
  return [...new Set([...fixed, ...declared])];
}
