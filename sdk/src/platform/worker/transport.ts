import { gzipSync } from 'node:zlib';
import { GrpcChannel, post } from '@lanner/protocol/client';
import { LOGS, otlpJsonOf } from '@lanner/protocol/otlp';
import { type Outcome, unreachable } from '@lanner/protocol/retry';
import { VERSION } from '../../record/version.ts';
import { logsUrl } from '../../settings/otel-variables.ts';
import { GRPC_PORT, type Target } from '../node/environment.ts';
import { findLocalEndpoint, findLocalInstance } from '../node/local-instance.ts';

const GRPC_METHOD = '/opentelemetry.proto.collector.logs.v1.LogsService/Export';

interface Place {
  readonly url: URL;
  readonly isGrpc: boolean;
  readonly token?: string | undefined;
}

/** Sends OTLP requests to one target, in its protocol. */
export class Transport {
  readonly #target: Target;
  readonly #grpc = new GrpcChannel();
  #place: Place;

  constructor(target: Target) {
    this.#target = target;
    this.#place = locate(target);
  }

  /** The address last tried, without any credentials in it. */
  get label(): string {
    const { url, isGrpc } = this.#place;
    return url.origin + (isGrpc ? '' : url.pathname);
  }

  /** Takes a request as protobuf. Never rejects. */
  async send(request: Buffer, idempotencyKey: string): Promise<Outcome> {
    const target = this.#target;
    // A local instance may start, or move to another port, while the program runs.
    this.#place = locate(target);
    const { url, isGrpc, token } = this.#place;
    const headers = {
      'user-agent': `lanner-sdk/${VERSION}`,
      ...(token && { authorization: `Bearer ${token}` }),
      ...target.headers,
      'idempotency-key': idempotencyKey,
    };
    try {
      const { protocol, gzip, timeoutMs, certificates: tls } = target;
      const isJson = protocol === 'http/json';
      const encoded = isJson ? Buffer.from(otlpJsonOf(LOGS.request, request)) : request;
      const body = gzip ? gzipSync(encoded, { level: 1 }) : encoded;
      const call = { url, headers, body, compression: gzip ? 'gzip' : undefined, timeoutMs, tls };
      return await (isGrpc ? this.#grpc.call(call, GRPC_METHOD) : post(call, isJson));
    } catch (error) {
      return unreachable(error);
    }
  }
}

function locate({ address, protocol }: Target): Place {
  if ('url' in address) return { url: new URL(address.url), isGrpc: protocol === 'grpc' };
  const instance = findLocalInstance(address.instanceFile);
  const token = instance?.token;
  if (protocol === 'grpc') {
    const url = instance ? instance.otlpGrpc : `http://localhost:${GRPC_PORT}`;
    // An instance that has gRPC turned off still takes HTTP.
    if (url) return { url: new URL(url), isGrpc: true, token };
  }
  return {
    url: new URL(logsUrl(findLocalEndpoint(address.instanceFile))),
    isGrpc: false,
    token,
  };
}
