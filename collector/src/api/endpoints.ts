import type { StatusResponse } from '@lanner/protocol/api-types';
import { createGrpcServer } from '../receive/grpc.ts';
import type { Listener } from '../server/listener.ts';
import {
  httpServerFor,
  OTLP_PORTS,
  openMainPort,
  openOtlpPort,
  type PortSetting,
  urlOf,
} from '../server/ports.ts';
import type { Certificate } from '../server/tls.ts';
import { type AppParts, createApp } from './app.ts';

export interface Addresses {
  host: string;
  port: number | undefined;
  otlpHttpPort: PortSetting;
  otlpGrpcPort: PortSetting;
}

/** Serves the parts on their ports. Each listener joins `opened` at once, so that it is closed if a later one fails. */
export async function openEndpoints(
  { host, port, otlpHttpPort, otlpGrpcPort }: Addresses,
  parts: AppParts,
  certificate: Certificate | undefined,
  opened: Listener[],
): Promise<StatusResponse['endpoints']> {
  const { log, receiver, access, whyNotReady } = parts;
  // A certificate is for the public name.
  const name = certificate && access.site.publicUrl ? new URL(access.site.publicUrl).hostname : host;
  const keep = (listener: Listener | undefined): string | null => {
    if (listener) opened.push(listener);
    return listener ? urlOf(certificate ? 'https' : 'http', name, listener) : null;
  };
  const endpoints: StatusResponse['endpoints'] = { dashboard: '', otlpHttp: null, otlpGrpc: null };
  // The main port comes last: when it is the next free one, it must not take an OTLP port's number.
  if (receiver) {
    const overHttp = httpServerFor(createApp({ log, receiver, access, whyNotReady }), certificate);
    const overGrpc = () => createGrpcServer(receiver, access.gate, certificate);
    endpoints.otlpHttp = keep(
      await openOtlpPort(OTLP_PORTS.http, { host, port: otlpHttpPort, log }, overHttp),
    );
    endpoints.otlpGrpc = keep(
      await openOtlpPort(OTLP_PORTS.grpc, { host, port: otlpGrpcPort, log }, overGrpc),
    );
  }
  endpoints.dashboard =
    keep(await openMainPort(host, port, httpServerFor(createApp(parts), certificate))) ?? '';
  return endpoints;
}
