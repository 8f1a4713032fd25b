import type { IncomingMessage } from 'node:http';
import { BlockList, isIP } from 'node:net';
import type { Config } from '../../service/config.js';
import { Refusal } from '../refusal.js';

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** Whether a name or address can only mean this machine. */
export function isLoopback(host: string): boolean {
  const address = host.replace(/^\[(.*)\]$/, '$1');
  const version = isIP(address);
  return version ? LOOPBACK.check(address, version === 6 ? 'ipv6' : 'ipv4') : host.toLowerCase() === 'localhost';
}

/**
 * Keeps out web pages of other origins. Such a page either says where it is from (Origin), or has made its own name
 * resolve to this machine (Host). The second trick gains it nothing where a key is needed, so any Host then passes.
 */
export async function checkOrigin(
  { headers: { host = '', origin } }: IncomingMessage,
  { allowedHosts, allowedOrigins }: Config,
  needsKey: () => Promise<boolean>,
): Promise<void> {
  const name = host.replace(/:\d+$/, '').toLowerCase();
  const listed = allowedHosts.some((allowed) => [name, host.toLowerCase()].includes(allowed.toLowerCase()));
  if (!isLoopback(name) && !listed && !(await needsKey())) {
    throw new Refusal('FORBIDDEN', 'This Host is not allowed. Use localhost, or list it in GRIDWRIGHT_ALLOWED_HOSTS.');
  }
  if (origin === undefined || allowedOrigins.includes(origin)) return;
  if (origin.toLowerCase().replace(/^https?:\/\//, '') !== host.toLowerCase()) {
    throw new Refusal('FORBIDDEN', 'This Origin is not allowed. List it in GRIDWRIGHT_ALLOWED_ORIGINS.');
  }
}
