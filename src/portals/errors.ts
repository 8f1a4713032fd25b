import { type Fault, InputError } from '../grid/fault.js';
import { property } from './json.js';
import type { DatasetRequest } from './request.js';

/** A download that failed, with a cause that a caller may read. */
export class PortalError extends Error {
  override readonly name = 'PortalError';
  /** That of the portal's answer, if it was a refusal. */
  status = 0;
}

/** A failure that may pass. `waitMs` is how long the portal asked to be left alone, if it said. */
export class TransientError extends PortalError {
  constructor(
    message: string,
    readonly waitMs = 0,
  ) {
    super(message);
  }
}

/** 202 is Socrata's "still working on it". */
const TRANSIENT_STATUSES = [202, 408, 429, 500, 502, 503, 504];

/** The error for an answer that holds no data. `body` is its JSON, if it has any. */
export function errorOfResponse(status: number, headers: Pick<Headers, 'get'>, body: unknown): PortalError {
  const detail = explanation(body);
  const message = `it answered ${status}${detail ? ` (${detail})` : ''}`;
  return TRANSIENT_STATUSES.includes(status)
    ? new TransientError(message, requestedWaitMs(headers, body))
    : Object.assign(new PortalError(message), { status });
}

/** The error that a JSON body reports although it came with status 200, as CKAN's and ArcGIS's do. */
export function errorInBody(headers: Pick<Headers, 'get'>, body: unknown): PortalError | null {
  const error = property(body, 'error');
  if (!error && !property(body, 'error_code') && property(body, 'success') !== false) return null;
  const code = property(error, 'code');
  if (typeof code === 'number') return errorOfResponse(code, headers, body);
  return new PortalError(`it reported an error (${explanation(body) || 'with no reason'})`);
}

function explanation(body: unknown): string {
  const error = property(body, 'error');
  const texts = [property(error, 'message'), property(body, 'message'), error, property(error, '__type')];
  return texts.find((text) => typeof text === 'string') ?? '';
}

/** `Retry-After` holds seconds or a date. Opendatasoft gives a date in the body instead. */
function requestedWaitMs(headers: Pick<Headers, 'get'>, body: unknown): number {
  const retryAfter = headers.get('retry-after') ?? '';
  if (/^\d+(\.\d+)?$/.test(retryAfter)) return Number(retryAfter) * 1000;
  const resumeAt = Date.parse(retryAfter || String(property(body, 'reset_time')));
  return Number.isNaN(resumeAt) ? 0 : resumeAt - Date.now();
}

/** What went wrong with a dataset, under its name. */
export function faultsOf(error: unknown, { portal, dataset }: DatasetRequest): Fault[] {
  const which = `Dataset "${dataset}" of ${portal}`;
  if (error instanceof PortalError)
    return [{ message: `${which} cannot be read: ${error.message}.`, field: ['dataset'] }];
  if (!(error instanceof InputError)) throw error;
  return error.faults.map(({ message, field }) => ({
    message: `${which}: ${message}`,
    field: field[0] === 'files' ? ['dataset'] : field,
  }));
}

/** The faults of one of several datasets. */
export function placed(faults: Fault[], index: number): Fault[] {
  return faults.map(({ message, field }) => ({ message, field: ['datasets', String(index), ...field] }));
}
