import { createHash, randomBytes } from 'node:crypto';
import { InputError } from '../grid/fault.js';
import type { ApiKey, Role } from './generated/index.js';
import type { Database } from './postgres/database.js';

/** Who holds a key. */
export type KeyHolder = Pick<ApiKey, 'id' | 'name' | 'role'>;

/** A key is 256 random bits, which nobody can guess, so a fast hash guards it as well as a slow one would. */
function hashOf(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

/** Makes a key and gives its secret, which cannot be recovered later. */
export async function createKey({ prisma }: Database, name: string, role: Role): Promise<string> {
  const refusal = (message: string): InputError => new InputError([{ message, field: ['name'] }]);
  if (!/^(?=\S)\P{Cc}{1,100}$/u.test(name)) throw refusal("A key's name must be one line of 1 to 100 characters.");
  const secret = `gw_${randomBytes(32).toString('base64url')}`;
  const data = { name, role, secretHash: hashOf(secret) };
  const { count } = await prisma.apiKey.createMany({ data, skipDuplicates: true });
  // Runs record the name, so it stays with one key for good.
  if (count === 0) throw refusal(`There is or was a key named "${name}". Choose another name.`);
  return secret;
}

export async function revokeKey({ prisma }: Database, name: string): Promise<void> {
  const key = await prisma.apiKey.findUnique({ where: { name } });
  if (!key) throw new InputError([{ message: `There is no key named "${name}".`, field: ['name'] }]);
  await prisma.apiKey.update({ where: { name }, data: { revokedAt: key.revokedAt ?? new Date() } });
}

export function listKeys({ prisma }: Database): Promise<Omit<ApiKey, 'secretHash'>[]> {
  return prisma.apiKey.findMany({ omit: { secretHash: true }, orderBy: { id: 'asc' } });
}

/** Null for a secret that is unknown or revoked. */
export async function findKey({ pool }: Database, secret: string): Promise<KeyHolder | null> {
  const sql = 'SELECT id, name, role FROM api_keys WHERE secret_hash = $1 AND revoked_at IS NULL';
  return (await pool.query<KeyHolder>(sql, [hashOf(secret)])).rows[0] ?? null;
}

/** Revoked keys count, so that revoking the last one never opens the server. */
export async function anyKeyCreated({ pool }: Database): Promise<boolean> {
  return (await pool.query('SELECT FROM api_keys LIMIT 1')).rowCount === 1;
}
