import { MiB, RETRY_AFTER_SECONDS } from '../limits.ts';

/** The gRPC status codes in use. https://grpc.io/docs/guides/status-codes/ */
export const GRPC = {
  ok: 0,
  invalidArgument: 3,
  permissionDenied: 7,
  resourceExhausted: 8,
  failedPrecondition: 9,
  unimplemented: 12,
  unavailable: 14,
  unauthenticated: 16,
};

/**
 * Each cause with its two answers. Senders retry 429, 503 and UNAVAILABLE, and nothing else here.
 * https://opentelemetry.io/docs/specs/otlp/#failures
 */
const ANSWERS = {
  malformed: { http: 400, grpc: GRPC.invalidArgument },
  unauthorized: { http: 401, grpc: GRPC.unauthenticated },
  forbidden: { http: 403, grpc: GRPC.permissionDenied },
  unknown_signal: { http: 404, grpc: GRPC.unimplemented },
  no_target: { http: 404, grpc: GRPC.unimplemented },
  wrong_method: { http: 405, grpc: GRPC.unimplemented },
  too_large: { http: 413, grpc: GRPC.resourceExhausted },
  unsupported_encoding: { http: 415, grpc: GRPC.unimplemented },
  unsupported_type: { http: 415, grpc: GRPC.invalidArgument },
  loop: { http: 508, grpc: GRPC.failedPrecondition },
  too_many_attempts: { http: 429, grpc: GRPC.unavailable },
  interrupted: { http: 503, grpc: GRPC.unavailable },
  busy: { http: 503, grpc: GRPC.unavailable },
  stream_full: { http: 503, grpc: GRPC.unavailable },
  unavailable: { http: 503, grpc: GRPC.unavailable },
};

export type RefusalCause = keyof typeof ANSWERS;

export const REFUSAL_CAUSES = Object.keys(ANSWERS);

/** A request that is not acknowledged, and why. The message goes to the sender. */
export class Refusal extends Error {
  readonly reason: RefusalCause;
  readonly httpStatus: number;
  readonly grpcStatus: number;
  readonly retryable: boolean;

  constructor(reason: RefusalCause, message: string) {
    super(message);
    this.reason = reason;
    this.httpStatus = ANSWERS[reason].http;
    this.grpcStatus = ANSWERS[reason].grpc;
    this.retryable = this.grpcStatus === GRPC.unavailable;
  }
}

/** What HTTP wants said beside a refusal's status. */
export function headersOf({ reason, retryable }: Refusal): Record<string, string> {
  return {
    ...(retryable && { 'retry-after': String(RETRY_AFTER_SECONDS) }),
    ...(reason === 'wrong_method' && { allow: 'POST' }),
    ...(reason === 'unauthorized' && { 'www-authenticate': 'Bearer' }),
  };
}

export function formatSize(bytes: number): string {
  return bytes % MiB === 0 ? `${bytes / MiB} MiB` : `${bytes} bytes`;
}

export function requestTooLarge(limitBytes: number, when: string): Refusal {
  return new Refusal(
    'too_large',
    `The request is larger than ${formatSize(limitBytes)}${when}. Send fewer records at a time.`,
  );
}

export function unknownSignal(name: string): Refusal {
  return new Refusal(
    'unknown_signal',
    `Lanner takes OTLP logs, traces and metrics, and this request is for ${name}.`,
  );
}
