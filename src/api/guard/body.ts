import express, { type Request, type Response } from 'express';
import { promisify } from 'node:util';
import type { Config } from '../../service/config.js';
import { Refusal } from '../refusal.js';
import { type Caller, hasRole } from './callers.js';

/** Only an import is larger than this, and only a POST from a caller who may write can be one. */
export function smallBodyBytes(config: Config): number {
  return Math.min(2 ** 20, config.maxBodyBytes);
}

/** Reads a JSON body into `request.body`, within the caller's limit. */
export async function readBody(request: Request, response: Response, caller: Caller, config: Config): Promise<void> {
  const limit = hasRole(caller, 'WRITE') ? config.maxBodyBytes : smallBodyBytes(config);
  const tooLarge = (): Refusal => new Refusal('BODY_TOO_LARGE', `The body is too large: the limit is ${limit} bytes.`);
  // The parser would answer only once the whole body had arrived.
  if (Number(request.headers['content-length']) > limit) throw tooLarge();
  if (!request.is('application/json')) {
    throw new Refusal('UNSUPPORTED_MEDIA_TYPE', 'Send a JSON body, with "Content-Type: application/json".');
  }
  await promisify(express.json({ limit }))(request, response).catch(({ status }: { status?: number }) => {
    if (status === 413) throw tooLarge();
    if (status === 415) throw new Refusal('UNSUPPORTED_MEDIA_TYPE', "The body's encoding is not supported. Use UTF-8.");
    throw new Refusal('BAD_REQUEST', 'The body is not valid JSON.');
  });
}
