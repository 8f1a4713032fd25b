const KEY_ITEM = 'gridwright-key';

/** Relative to the page, so that a proxy may serve everything below a prefix. */
export const GRAPHQL_URL = new URL('graphql', location.href).href;
export const SOCKET_URL = GRAPHQL_URL.replace(/^http/, 'ws');

/** The key lasts as long as the tab, and is never part of a URL. */
export function storedKey(): string | null {
  return sessionStorage.getItem(KEY_ITEM);
}

export function storeKey(key: string): void {
  if (key) sessionStorage.setItem(KEY_ITEM, key);
  else sessionStorage.removeItem(KEY_ITEM);
}

/** Serves as HTTP headers and as a WebSocket's connection parameters. */
export function authorization(): Record<string, string> {
  const key = storedKey();
  return key ? { authorization: `Bearer ${key}` } : {};
}
