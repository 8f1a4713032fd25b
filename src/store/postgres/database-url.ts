// Prisma and psql read some parameters of a URL otherwise than pg does.
import { connect } from './connections.js';

const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'no-verify'];

/** URL cannot parse all that pg can, such as a user without a host. */
function split(url: string): [string, URLSearchParams] {
  const [base, ...query] = url.split('?');
  return [base, new URLSearchParams(query.join('?'))];
}

export function schemaIn(url: string): string | null {
  return split(url)[1].get('schema');
}

/** The URL under which pg does what Prisma and psql would. It may ask the server whether that has TLS. */
export async function urlForPg(url: string): Promise<string> {
  const [base, query] = split(url);
  const withMode = (mode: string): string => {
    query.set('sslmode', mode);
    query.set('uselibpqcompat', 'true');
    return `${base}?${query}`;
  };
  if (query.has('sslidentity')) throw new Error('sslidentity is not supported. Give sslcert and sslkey, in PEM');
  // To Prisma, a certificate without a key is the server's authority.
  if (query.has('sslcert') && !query.has('sslkey')) {
    query.set('sslrootcert', query.get('sslrootcert') ?? query.get('sslcert')!);
    query.delete('sslcert');
    if (!query.has('sslmode')) query.set('sslmode', 'verify-full');
  }
  const isStrict = query.get('sslaccept') === 'strict';
  const mode = query.get('sslmode') ?? (isStrict ? 'verify-full' : null);
  if (mode === null) return url;
  if (!SSL_MODES.includes(mode)) throw new Error(`sslmode must be one of ${SSL_MODES.join(', ')}`);
  if (mode === 'disable') return withMode(mode);
  if (isStrict || (mode === 'verify-ca' && !query.has('sslrootcert'))) return withMode('verify-full');
  if (mode !== 'prefer' && mode !== 'allow') return withMode(mode === 'no-verify' ? 'prefer' : mode);
  try {
    await (await connect(withMode('prefer'))).end();
    return withMode('prefer');
  } catch (error) {
    if (/does not support SSL/.test(String(error))) return withMode('disable');
    throw error;
  }
}
