import { setTimeout as sleep } from 'node:timers/promises';
import type { Headers, Response } from 'undici';
import { addressWithin, isWithin, redirectTarget } from './address.js';
import { describeFailure } from './outbound.js';
import { errorInBody, PortalError, errorOfResponse, TransientError } from '../errors.js';
import { parseJson } from '../json.js';
import type { Portal } from '../portal.js';

const MAX_ATTEMPTS = 5;
const FIRST_BACKOFF_MS = 250;
const MAX_REDIRECTS = 5;
/** Only a body up to this size can be an error. A large file is left for another thread to parse. */
const MAX_ERROR_BYTES = 65_536;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

const KEY_HEADERS: Record<Portal['kind'], (key: string) => Record<string, string>> = {
  CKAN: (key) => ({ authorization: key }),
  OPENDATASOFT: (key) => ({ authorization: `Apikey ${key}` }),
  ARCGIS: (key) => ({ 'x-esri-authorization': `Bearer ${key}` }),
  SOCRATA: (key) => ({ 'x-app-token': key }),
  FILE: (key) => ({ authorization: `Bearer ${key}` }),
};

/** When each portal may next be asked. Downloads that run at once share its `requestsPerMinute`. */
const nextRequestAt = new WeakMap<Portal, number>();

export interface PortalResponse {
  bytes: Buffer;
  /** The parsed body, where JSON was asked for. */
  json: unknown;
  headers: Headers;
}

type Query = Record<string, string | number>;

/** The requests for one dataset, which share the portal's limits on size and time. */
export class Download {
  private bytesKept = 0;
  private readonly deadline: number;

  constructor(private readonly portal: Portal) {
    this.deadline = Date.now() + portal.maxSeconds * 1000;
  }

  /** Gets a path below the portal's URL, and tries again with back-off while the failure may pass. */
  async get(path: string, query: Query = {}, wantJson = false): Promise<PortalResponse> {
    const url = addressWithin(this.portal, path);
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.attempt(url, wantJson);
      } catch (error) {
        const failure = this.explain(error);
        if (!(failure instanceof TransientError)) throw failure;
        if (attempt === MAX_ATTEMPTS) throw new PortalError(`${failure.message}, in ${MAX_ATTEMPTS} attempts`);
        const backoffMs = FIRST_BACKOFF_MS * 2 ** (attempt - 1) * (1 + Math.random() / 4);
        await this.wait(Math.max(failure.waitMs, backoffMs), failure.message);
      }
    }
  }

  /** As `get`, for a path that must answer in JSON. */
  async getJson(path: string, query: Query): Promise<unknown> {
    return (await this.get(path, query, true)).json;
  }

  private async attempt(url: URL, wantJson: boolean): Promise<PortalResponse> {
    const response = await this.follow(url);
    const { status, headers } = response;
    const bytes = await this.read(response);
    const json = wantJson || bytes.length <= MAX_ERROR_BYTES ? parseJson(bytes) : undefined;
    if (status !== 200) throw errorOfResponse(status, headers, json);
    const hidden = errorInBody(headers, json);
    if (hidden) throw hidden;
    if (/^\s*<(!doctype html|html)/i.test(bytes.toString('utf8', 0, 200))) {
      throw new PortalError('it sent a web page instead of data');
    }
    if (wantJson && json === undefined) throw new TransientError('its answer is not JSON, or was cut short');
    this.bytesKept += bytes.length;
    return { bytes, json, headers };
  }

  private async follow(url: URL): Promise<Response> {
    let key = this.portal.key();
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      // Another host never gets the key, nor can it choose what the key is used for.
      if (isWithin(this.portal, url)) await this.takeTurn();
      else key = null;
      // fetch accepts a gzip stream that ends early, so a compressed download could be cut short unnoticed.
      const headers = { 'accept-encoding': 'identity', ...(key && KEY_HEADERS[this.portal.kind](key)) };
      const signal = AbortSignal.timeout(Math.max(0, Math.ceil(this.deadline - Date.now())));
      const response = await this.portal.send(url, { headers, signal });
      const location = response.headers.get('location');
      if (!REDIRECT_STATUSES.includes(response.status) || location === null) return response;
      await response.body?.cancel();
      url = redirectTarget(this.portal, location, url);
    }
    throw new PortalError(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  private async read(response: Response): Promise<Buffer> {
    const room = this.portal.maxMegabytes * 1e6 - this.bytesKept;
    const announced = Number(response.headers.get('content-length'));
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (Math.max(size, announced) > room) throw new PortalError(`it is larger than ${this.portal.maxMegabytes} MB`);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  private async takeTurn(): Promise<void> {
    const { requestsPerMinute } = this.portal;
    if (requestsPerMinute === null) return;
    const turn = Math.max(Date.now(), nextRequestAt.get(this.portal) ?? 0);
    if (turn < this.deadline) nextRequestAt.set(this.portal, turn + 60_000 / requestsPerMinute);
    await this.wait(turn - Date.now(), `it takes ${requestsPerMinute} requests a minute`);
  }

  private async wait(ms: number, reason: string): Promise<void> {
    if (Date.now() + ms < this.deadline) return sleep(Math.max(0, ms));
    const limit = `the limit of ${this.portal.maxSeconds} s`;
    throw new PortalError(`${reason}, and a wait of ${Math.ceil(ms / 1000)} s would pass ${limit}`);
  }

  private explain(error: unknown): PortalError {
    if (error instanceof PortalError) return error;
    if (error instanceof DOMException) return new PortalError(`it took more than ${this.portal.maxSeconds} s`);
    const { message, lasting } = describeFailure(error);
    return lasting ? new PortalError(message) : new TransientError(message);
  }
}
