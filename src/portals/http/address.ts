import { PortalError } from '../errors.js';
import type { Portal } from '../portal.js';

/** Encoded separators and `..;` survive URL parsing, yet some servers resolve them to a parent folder. */
const DISGUISED_PATH = /%(25)*(2f|5c|00)|\/(\.|%(25)*2e){2}(;|%|\/|$)/i;

export function isWithin(portal: Portal, url: URL): boolean {
  return url.href.startsWith(portal.url) && !DISGUISED_PATH.test(url.pathname);
}

/** Resolves a path. Throws unless it lies below the portal's URL. */
export function addressWithin(portal: Portal, target: string): URL {
  const url = URL.canParse(target, portal.url) ? new URL(target, portal.url) : null;
  if (!url || !isWithin(portal, url)) throw new PortalError('the path leads outside the portal');
  return url;
}

/** Resolves a redirect's target. Throws unless it is below the portal's URL, or on one of its `redirectHosts`. */
export function redirectTarget(portal: Portal, target: string, from: URL): URL {
  const url = URL.canParse(target, from.href) ? new URL(target, from) : null;
  if (url && isWithin(portal, url)) return url;
  // The query of a signed address is a secret, so a message names the host alone.
  if (!url?.host || url.origin === new URL(portal.url).origin) throw new PortalError('it redirects outside the portal');
  const isListed = portal.redirectHosts.some((host) =>
    host.startsWith('*.') ? url.host.endsWith(host.slice(1)) : url.host === host,
  );
  if (!isListed)
    throw new PortalError(`it redirects outside the portal, to ${url.host}, which is not among its redirectHosts`);
  const isSafe = url.protocol === 'https:' || (url.protocol === 'http:' && from.protocol === 'http:');
  if (!isSafe || url.username || url.password)
    throw new PortalError(`it redirects to ${url.host} without https, or with a password`);
  return url;
}

/** A dataset's id, as one segment of a path. */
export function datasetId(id: string): string {
  if (/^\w[\w.@-]*$/.test(id)) return id;
  throw new PortalError('a dataset id holds only letters, digits and the signs _ - . @');
}
