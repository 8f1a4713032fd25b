import { GraphQLError, type GraphQLErrorOptions } from 'graphql';

/** Each `extensions.code` of a refusal, and its HTTP status where it turns away a whole request. */
const STATUSES = {
  BAD_REQUEST: 400,
  GRAPHQL_PARSE_FAILED: 400,
  GRAPHQL_VALIDATION_FAILED: 400,
  BAD_USER_INPUT: 400,
  QUERY_TOO_COMPLEX: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  BODY_TOO_LARGE: 413,
  UNSUPPORTED_MEDIA_TYPE: 415,
  RATE_LIMITED: 429,
  TOO_MANY_SUBSCRIPTIONS: 429,
  INTERNAL_SERVER_ERROR: 500,
  SIMULATOR_FAILED: 502,
  UNAVAILABLE: 503,
  TIME_LIMIT: 504,
  DISK_FULL: 507,
} as const;

export type RefusalCode = keyof typeof STATUSES;

/** An error whose message is written for the caller. */
export class Refusal extends GraphQLError {
  readonly status: number;

  constructor(
    readonly code: RefusalCode,
    message: string,
    options: GraphQLErrorOptions = {},
  ) {
    super(message, { ...options, extensions: { code, ...options.extensions } });
    this.status = STATUSES[code];
  }
}
