import { PortalError } from '../errors.js';
import type { Portal } from '../portal.js';

/** Encoded separators and `..;` survive URL parsing, yet some servers resolve them to a parent folder. */
const DISGUISED_PATH = /%(25)*(2f|5c|00)|\/(\.|%(25)*2e){2}(;|%|\/|$)/i;

/** Resolves a path or a redirect's target. Throws unless it lies below the portal's URL. */
export function addressWithin(portal: Portal, target: string, from: string = portal.url): URL {
  const url = URL.canParse(target, from) ? new URL(target, from) : null;
  if (!url?.href.startsWith(portal.url) || DISGUISED_PATH.test(url.pathname)) {
    throw new PortalError(`${from === portal.url ? 'the path leads' : 'it redirects'} outside the portal`);
  }
  return url;
}

/** A dataset's id, as one segment of a path. */
export function datasetId(id: string): string {
  if (/^\w[\w.@-]*$/.test(id)) return id;
  throw new PortalError('a dataset id holds only letters, digits and the signs _ - . @');
}
