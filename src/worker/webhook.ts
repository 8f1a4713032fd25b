import { createHmac } from 'node:crypto';
import type { Task } from 'graphile-worker';
import type { Context } from '../service/context.js';

const TIMEOUT_MS = 10_000;

/** The task that posts one queued message to the operator's webhook. When it throws, the queue tries again later. */
export function webhookTask({ config, logger, metrics }: Context, closing: AbortSignal): Task {
  return async (message, { job }) => {
    const body = JSON.stringify(message);
    // An earlier version queued messages without a key.
    const delivery = job.key ?? job.id;
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', config.webhookSecret!).update(`${timestamp}.${body}`).digest('hex');
    const request = new AbortController();
    const abort = (): void => request.abort(new Error('it did not answer in time'));
    const timer = setTimeout(abort, TIMEOUT_MS);
    closing.addEventListener('abort', abort);
    try {
      const response = await config.send(config.webhookUrl!, {
        method: 'POST',
        headers: {
          'Content-Type': 'application/json',
          'Gridwright-Delivery': delivery,
          'Gridwright-Timestamp': timestamp,
          'Gridwright-Signature': `sha256=${signature}`,
        },
        body,
        signal: request.signal,
      });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`it answered ${response.status}`);
      metrics.webhooks.inc({ outcome: 'delivered' });
    } catch (error) {
      metrics.webhooks.inc({ outcome: 'failed' });
      const outlook = job.attempts < job.max_attempts ? 'will be tried again' : 'is given up';
      logger.warn({ delivery, err: (error as Error).cause ?? error }, `webhook failed, and ${outlook}`);
      throw error;
    } finally {
      closing.removeEventListener('abort', abort);
      clearTimeout(timer);
    }
  };
}
