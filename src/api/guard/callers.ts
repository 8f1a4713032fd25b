import { Refusal } from '../refusal.js';

const ROLES = ['READ', 'WRITE', 'ADMIN'] as const;
export type Role = (typeof ROLES)[number];

export interface Caller {
  /** The name of the API key. Null where none is needed. */
  name: string | null;
  role: Role;
  /** What the limits count by: the key, or else the address. */
  account: string;
  /** Kept so that a long connection can be checked again. */
  secret: string | null;
}

export function hasRole(caller: Caller, role: Role): boolean {
  return ROLES.indexOf(caller.role) >= ROLES.indexOf(role);
}

export function requireRole(caller: Caller, role: Role): void {
  if (hasRole(caller, role)) return;
  const [needed, held] = [role, caller.role].map((name) => name.toLowerCase());
  throw new Refusal('FORBIDDEN', `This needs a key with the ${needed} role; yours has the ${held} role.`);
}

export function bearerSecret(authorization: unknown): string | null {
  return typeof authorization === 'string' ? (/^Bearer +(\S+) *$/i.exec(authorization)?.[1] ?? null) : null;
}

/** The key is the password. Some tools send a key as the user name, with no password. */
export function basicSecret(authorization = ''): string | null {
  const encoded = /^Basic +(\S+) *$/i.exec(authorization)?.[1] ?? '';
  const pair = Buffer.from(encoded, 'base64').toString();
  const colon = pair.indexOf(':');
  return pair.slice(colon + 1) || pair.slice(0, colon) || null;
}
