import type { ConnectionOptions } from 'node:tls';

export type TlsSettings = Pick<
  ConnectionOptions,
  'ca' | 'cert' | 'key' | 'servername' | 'rejectUnauthorized'
>;

/** One OTLP request, ready for either protocol. The collector's forwarder sends its own the same way. */
export interface Call {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  /** Encoded, and compressed as `compression` says. */
  readonly body: Uint8Array;
  readonly compression: string | undefined;
  readonly timeoutMs: number;
  readonly tls: TlsSettings;
  readonly signal?: AbortSignal;
}
