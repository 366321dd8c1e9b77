import type { TlsSettings } from '@lanner/protocol/client';
import type { Signal } from '@lanner/protocol/otlp';
import type { Query } from '../query/syntax.ts';

export const PROTOCOLS = ['http/protobuf', 'http/json', 'grpc'] as const;
export const COMPRESSIONS = ['gzip', 'zstd', 'none'] as const;

/** Another OpenTelemetry backend, as the settings describe it. */
export interface Target {
  /** Letters, digits, `-` and `_`. */
  name: string;
  /** The base URL, without credentials. Its query string may hold a secret. */
  url: URL;
  protocol: (typeof PROTOCOLS)[number];
  compression: (typeof COMPRESSIONS)[number];
  /** Names in lower case. */
  headers: Record<string, string>;
  tls: TlsSettings;
  signals: Signal[];
  /** Selects log records. */
  query: Query | undefined;
  maxBacklogBytes: number;
  maxRequestBytes: number;
  timeoutMs: number;
  /** What no message may repeat, besides the headers' values. */
  secrets: string[];
}

/** Where a target is, in words that are safe to show. */
export function addressOf({ url }: Target): string {
  return url.origin + url.pathname.replace(/\/+$/, '');
}
