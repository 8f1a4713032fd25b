import type { IncomingMessage } from 'node:http';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Context } from '../../service/context.js';
import { anyKeyCreated, findKey } from '../../store/keys.js';
import { Refusal } from '../refusal.js';
import type { Caller } from './callers.js';

const RECHECK_MS = 1000;

/** Decides who a caller is, and keeps count of what each one uses. One gate serves every transport. */
export class Gate {
  readonly #context: Context;
  readonly #requests: RateLimiterMemory;
  readonly #subscriptions = new Map<string, number>();
  readonly #rechecks = new Map<string | null, Promise<Refusal | null>>();
  /** Once true it stays so: revoking the last key must not open the server. */
  #needsKey = false;

  constructor(context: Context) {
    this.#context = context;
    this.#requests = new RateLimiterMemory({ points: context.config.maxRequestsPerMinute, duration: 60 });
  }

  get openSubscriptions(): number {
    return [...this.#subscriptions.values()].reduce((sum, count) => sum + count, 0);
  }

  async needsKey(): Promise<boolean> {
    if (!this.#needsKey && (await anyKeyCreated(this.#context.database))) this.#needsKey = true;
    return this.#needsKey;
  }

  /** Identifies the sender of a request, and counts it. A request without a valid key counts against its address. */
  async enter(request: IncomingMessage, secret: string | null): Promise<Caller> {
    const address = this.#addressOf(request);
    if (!(await this.needsKey())) return this.count({ name: null, role: 'ADMIN', account: address, secret: null });
    const key = secret === null ? null : await findKey(this.#context.database, secret);
    if (key) return this.count({ name: key.name, role: key.role, account: `key ${key.id}`, secret });
    await this.count({ account: address });
    throw unauthenticated(secret);
  }

  /** Counts one request towards the rate limit. */
  async count<Sender extends Pick<Caller, 'account'>>(sender: Sender): Promise<Sender> {
    await this.#requests.consume(sender.account).catch(({ msBeforeNext }: RateLimiterRes) => {
      const retryAfterSeconds = Math.max(1, Math.ceil(msBeforeNext / 1000));
      const message = `The rate limit is ${this.#requests.points} requests a minute. Wait ${retryAfterSeconds} s.`;
      throw new Refusal('RATE_LIMITED', message, { extensions: { retryAfterSeconds } });
    });
    return sender;
  }

  /** Takes one of the caller's places for subscriptions. Gives the function that frees it. */
  holdSubscription({ account }: Caller): () => void {
    const { maxSubscriptions } = this.#context.config;
    const open = this.#subscriptions.get(account) ?? 0;
    if (open >= maxSubscriptions) {
      throw new Refusal(
        'TOO_MANY_SUBSCRIPTIONS',
        `The limit is ${maxSubscriptions} open subscriptions. End one first.`,
      );
    }
    this.#subscriptions.set(account, open + 1);
    return () => {
      const left = this.#subscriptions.get(account)! - 1;
      if (left > 0) this.#subscriptions.set(account, left);
      else this.#subscriptions.delete(account);
    };
  }

  /** Throws if a caller who was let in would not be now. Those who ask at once with one key share one statement. */
  async recheck({ secret }: Caller): Promise<void> {
    if (!this.#rechecks.has(secret)) {
      this.#rechecks.set(
        secret,
        this.#objection(secret).finally(() => this.#rechecks.delete(secret)),
      );
    }
    const refusal = await this.#rechecks.get(secret);
    if (refusal) throw refusal;
  }

  /** Until `signal` aborts, checks each second that the caller is still allowed, and calls `expel` if not. */
  watch(caller: Caller, signal: AbortSignal, expel: (refusal: Refusal) => void): void {
    // Every watch wakes on the same second, so that their checks are shared.
    const wait = (): void => void setTimeout(check, RECHECK_MS - (Date.now() % RECHECK_MS)).unref();
    const check = (): void => {
      if (!signal.aborted) this.recheck(caller).then(wait, expel);
    };
    wait();
  }

  async #objection(secret: string | null): Promise<Refusal | null> {
    try {
      const allowed = secret === null ? !(await this.needsKey()) : await findKey(this.#context.database, secret);
      return allowed ? null : unauthenticated(secret);
    } catch {
      // Subscriptions outlive a restart of the database, and while it is away there is nothing to read.
      return null;
    }
  }

  /** Each trusted proxy appends the address that it heard from. What comes before those is the client's own claim. */
  #addressOf({ headers, socket }: IncomingMessage): string {
    const claimed = headers['x-forwarded-for']?.toString().split(',') ?? [];
    const chain = [...claimed, socket.remoteAddress ?? ''];
    return chain[Math.max(0, chain.length - 1 - this.#context.config.trustProxy)].trim();
  }
}

function unauthenticated(secret: string | null): Refusal {
  const missing = 'An API key is needed. Send it as "Authorization: Bearer KEY".';
  return new Refusal('UNAUTHENTICATED', secret === null ? missing : 'The API key is unknown or was revoked.');
}
