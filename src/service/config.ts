import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { snakeCase } from '../grid/names.js';
import { type Environment, outboundOf, type Send } from '../portals/http/outbound.js';
import { loadPortals, type Portal } from '../portals/portal.js';
import { usableCores } from './cores.js';
import { MAX_THREADS } from './threads.js';

const whole = (least: number, most = 2 ** 31 - 1): z.ZodType<number> => {
  const error = `must be a whole number from ${least} to ${most}`;
  return z.string().regex(/^\d+$/, error).transform(Number).pipe(z.number().min(least, error).max(most, error));
};
const seconds = (least: number): z.ZodType<number> => {
  const error = `must be a number of seconds from ${least} to 86400`;
  return z.coerce.number({ error }).min(least, { error }).max(86_400, { error });
};
const list = z.string().transform((text) => text.split(',').flatMap((entry) => entry.trim() || []));
const webUrl = z.url({ protocol: /^https?$/, error: 'must be an http or https URL', abort: true });
const origin = webUrl
  .refine((url) => new URL(url).href === `${new URL(url).origin}/`, 'must list origins, such as https://example.org')
  .transform((url) => new URL(url).origin);

const simulatorModule = z
  .string()
  .regex(/^[\w.-]{1,64}=./, { error: 'must list NAME=PATH', abort: true })
  .transform((entry): [string, string] => [entry.split('=')[0], resolve(entry.slice(entry.indexOf('=') + 1))])
  .superRefine(([name, path], context) => {
    if (name === 'ac' || name === 'dc') context.addIssue(`cannot replace the built-in simulator ${name}`);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) context.addIssue(`names ${path}, which is not a file`);
  });

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

/** Each comes from the variable GRIDWRIGHT_ and its name in capitals, but for DATABASE_URL. See docs/operations.md. */
const SETTINGS = z.object({
  databaseUrl: z
    .string()
    .regex(/^postgres(ql)?:\/\//, 'must be a URL that starts with postgresql://')
    .nullable()
    .default(null),
  dataDir: z.string().min(1, 'must name a folder').default('.gridwright'),
  databaseWaitSeconds: seconds(0).default(5),
  host: z.string().min(1, 'must be an address').default('127.0.0.1'),
  port: whole(0, 65_535).default(4000),
  workers: whole(0, 256).default(Math.min(usableCores(), 8)),
  monitorPort: whole(0, 65_535).nullable().default(null),
  leaseSeconds: seconds(1).default(10),
  maxRunMegabytes: whole(32).default(4096),
  /** The most of one run. Null is a thread a core. */
  threads: whole(1, MAX_THREADS).nullable().default(null),
  maxRunSeconds: whole(1).nullable().default(null),
  maxRunStorageMegabytes: whole(1).nullable().default(null),
  diskReserveMegabytes: whole(0).default(256),
  checkpointWork: whole(1).nullable().default(null),
  logLevel: z.enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`).default('info'),
  /** The path of each module that the operator registered, by the simulator's name. */
  simulators: list
    .pipe(z.array(simulatorModule))
    .transform((entries) => Object.fromEntries(entries))
    .default({}),
  portalsFile: z.string().nullable().default(null),
  webhookUrl: webUrl
    .refine((url) => !new URL(url).username && !new URL(url).password, 'must hold no user name or password')
    .nullable()
    .default(null),
  webhookSecret: z.string().min(16, 'must have at least 16 characters').nullable().default(null),
  allowedOrigins: list.pipe(z.array(origin)).default([]),
  allowedHosts: list.default([]),
  trustProxy: whole(0, 10).default(0),
  maxBodyBytes: whole(1024).default(256 * 2 ** 20),
  maxQueryDepth: whole(1).default(20),
  maxQueryCost: whole(1).default(1_000_000),
  maxSubscriptions: whole(1).default(1000),
  maxRequestsPerMinute: whole(1).default(60_000),
  maxQueuedRuns: whole(1).default(10_000),
  maxTaskSeconds: seconds(0.001).default(300),
  maxSqlSeconds: seconds(0.001).default(30),
});

type Name = keyof typeof SETTINGS.shape;

export type Config = z.output<typeof SETTINGS> & { portals: Portal[]; /** For the webhook. */ send: Send };

const FLAGS = {
  dataDir: '--data-dir',
  host: '--host',
  port: '--port',
  workers: '--workers',
  threads: '--threads',
  simulators: '--simulator-module',
};

/** What was given on the command line, as text. It overrides the environment. */
export type ConfigFlags = Partial<Record<keyof typeof FLAGS, string>>;

export const CONFIG_NAMES = Object.keys(SETTINGS.shape) as Name[];

export function variableOf(name: Name): string {
  return name === 'databaseUrl' ? 'DATABASE_URL' : `GRIDWRIGHT_${snakeCase(name).toUpperCase()}`;
}

/** Throws an error that names each variable or flag at fault. It never quotes a value, which may be a secret. */
export function readConfig(environment: Environment = process.env, flags: ConfigFlags = {}): Config {
  const flagOf = (name: Name): string | undefined => flags[name as keyof typeof FLAGS];
  const given = CONFIG_NAMES.map((name) => [
    name,
    flagOf(name) ?? (environment[variableOf(name)]?.trim() || undefined),
  ]);
  const { data, error } = SETTINGS.safeParse(Object.fromEntries(given));
  if (error) {
    const sourceOf = (name: Name): string =>
      flagOf(name) === undefined ? variableOf(name) : FLAGS[name as keyof typeof FLAGS];
    const faults = error.issues.map(({ path, message }) => `${sourceOf(path[0] as Name)} ${message}.`);
    throw new Error([...new Set(faults)].join(' '));
  }
  if (data.webhookUrl && !data.webhookSecret)
    throw new Error('GRIDWRIGHT_WEBHOOK_URL needs GRIDWRIGHT_WEBHOOK_SECRET.');
  return {
    ...data,
    send: outboundOf(environment),
    portals: data.portalsFile ? loadPortals(data.portalsFile, environment) : [],
  };
}
