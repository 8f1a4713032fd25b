// The way out of a corporate network, for portals and the webhook alike.
import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { rootCertificates } from 'node:tls';
import type { Dispatcher, RequestInit, Response } from 'undici';

export type Environment = Record<string, string | undefined>;

/** It follows no redirect. */
export type Send = (
  url: URL | string,
  init: Pick<RequestInit, 'method' | 'headers' | 'body' | 'signal'>,
) => Promise<Response>;

const CA_VARIABLE = 'GRIDWRIGHT_CA_FILE';
const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g;

/** Sends through the proxies that the environment names, and trusts its authorities. Throws if the file of those is unusable. */
export function outboundOf(environment: Environment): Send {
  const variable = (name: string): string => (environment[name.toLowerCase()] ?? environment[name] ?? '').trim();
  const ca = authoritiesOf(environment);
  let dispatcher: Dispatcher | undefined;
  return async (url, init) => {
    const { EnvHttpProxyAgent, fetch } = await import('undici');
    dispatcher ??= new EnvHttpProxyAgent({
      ...{
        httpProxy: proxyUrl('HTTP_PROXY', variable),
        httpsProxy: proxyUrl('HTTPS_PROXY', variable),
        noProxy: variable('NO_PROXY'),
      },
      ...(ca && { connect: { ca }, requestTls: { ca }, proxyTls: { ca } }),
      // Many proxies tunnel only to the port of https.
      proxyTunnel: false,
    });
    return fetch(url, { ...init, dispatcher, redirect: 'manual' });
  };
}

/** The scheme may be left out, as curl allows. The error never quotes the value, which may hold a password. */
function proxyUrl(name: string, variable: (name: string) => string): string {
  const url = variable(name).replace(/^(?![a-z\d]+:\/\/)(?=.)/i, 'http://');
  if (url === '' || (/^https?:/i.test(url) && URL.canParse(url))) return url;
  throw new Error(`${name} must be an http or https URL`);
}

/** A list of its own replaces Node's, so it includes that. */
function authoritiesOf(environment: Environment): string[] | null {
  const path = environment[CA_VARIABLE]?.trim();
  if (!path) return null;
  const certificatesIn = (file?: string): string[] =>
    (file && existsSync(file) && readFileSync(file, 'latin1').match(CERTIFICATE)) || [];
  try {
    const own = certificatesIn(path).map((pem) => new X509Certificate(pem).toString());
    if (own.length > 0) return [...rootCertificates, ...certificatesIn(environment.NODE_EXTRA_CA_CERTS), ...own];
  } catch {
    // The message below covers it.
  }
  throw new Error(`${CA_VARIABLE} must name a file of certificates in PEM, which ${path} is not.`);
}

/** Why a request got no answer, and whether trying again could help. */
export function describeFailure(error: unknown): { message: string; lasting: boolean } {
  const causes: { code?: unknown; message?: string }[] = [];
  for (let cause = error; cause instanceof Error; cause = cause.cause) causes.push(cause);
  const code = causes.findLast((cause) => typeof cause.code === 'string')?.code as string | undefined;
  const words = causes.map(({ message }) => message).join('\n');
  const [setting] = /HTTPS?_PROXY must .*/.exec(words) ?? [];
  const status = /Proxy response \((\d+)\)|Proxy Authentication Required \((407)\)/.exec(words)?.slice(1).find(Boolean);
  if (setting) return { message: setting, lasting: true };
  if (status) return { message: `the proxy answered ${status}`, lasting: Number(status) < 500 };
  if (code && /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code))
    return {
      message: `its certificate is not trusted (${code}). Name a private authority in ${CA_VARIABLE}`,
      lasting: true,
    };
  return { message: `the connection failed or broke off${code ? ` (${code})` : ''}`, lasting: false };
}
