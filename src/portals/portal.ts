import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { type Environment, outboundOf, type Send } from './http/outbound.js';
import { PORTAL_KINDS, type PortalKind } from './kinds.js';

/** A data portal that the operator allows callers to import from. */
export interface Portal {
  name: string;
  kind: PortalKind;
  /** Ends in a slash. The key goes nowhere but below it. */
  url: string;
  /** The other hosts that it may redirect to, each perhaps with a port, or with `*.` for all of a domain. */
  redirectHosts: string[];
  send: Send;
  /** A function, so that no log or JSON of a portal holds its key. */
  key: () => string | null;
  /** Null sends requests as fast as they are answered. */
  requestsPerMinute: number | null;
  /** The most that one dataset may hold, once decompressed. */
  maxMegabytes: number;
  /** How long one dataset may take, waits included. */
  maxSeconds: number;
}

const baseUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http or https URL', abort: true })
  .transform((text) => new URL(text))
  .refine((url) => !(url.username || url.password || url.search || url.hash), 'must have no password and no query')
  .transform((url) => url.origin + url.pathname.replace(/\/*$/, '/'));

const portalList = z
  .array(
    z.strictObject({
      name: z.string().min(1),
      kind: z.string().toUpperCase().pipe(z.enum(PORTAL_KINDS)),
      url: baseUrl,
      redirectHosts: z
        .array(
          z
            .string()
            .toLowerCase()
            .regex(
              /^(\*\.(?=.+\.))?[a-z\d]([a-z\d.-]*[a-z\d])?(:\d+)?$/,
              'must be a host, such as files.example.org or *.example.org',
            ),
        )
        .default([]),
      keyVariable: z.string().optional(),
      requestsPerMinute: z.number().positive().nullable().default(null),
      maxMegabytes: z.number().positive().max(500).default(100),
      maxSeconds: z.number().positive().max(86_400).default(300),
    }),
  )
  .refine((portals) => new Set(portals.map(({ name }) => name)).size === portals.length, 'a name is used twice');

/** Checks the operator's list of portals. Each key comes from the environment variable that `keyVariable` names. */
export function parsePortals(list: unknown, environment: Environment): Portal[] {
  const { data, error } = portalList.safeParse(list);
  if (error) throw new Error(error.issues.map(({ path, message }) => `[${path.join('.')}] ${message}`).join('; '));
  const send = outboundOf(environment);
  return data.map(({ keyVariable, ...portal }) => {
    const key = keyVariable === undefined ? null : (environment[keyVariable]?.trim() ?? '');
    if (key !== null && !/^[ -~]+$/.test(key)) {
      throw new Error(`the keyVariable of "${portal.name}" must name a variable that holds one line of ASCII text`);
    }
    return { ...portal, send, key: () => key };
  });
}

/** The portals that a JSON file lists. Throws an error that names the file and the cause. */
export function loadPortals(path: string, environment: Environment): Portal[] {
  try {
    return parsePortals(JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')), environment);
  } catch (error) {
    // The parser's own message quotes the file, where a key may have been pasted.
    const cause = error instanceof SyntaxError ? 'it is not valid JSON' : (error as Error).message;
    throw new Error(`The portals file ${path} cannot be used: ${cause}.`, { cause: error });
  }
}
