/** The OTLP client for Node: HTTP, gRPC, proxies and certificates. */

export type { TlsSettings } from './call.ts';
export { GrpcChannel } from './grpc.ts';
export { post } from './http.ts';
export { type Certificates, readPemFiles } from './pem-files.ts';
export { type FetchOptions, proxiedFetch } from './proxied-fetch.ts';
export { openRequest } from './proxy.ts';
