/**
 * OTLP/gRPC: one unary method a signal, served on Node's HTTP/2 directly. A gRPC library buffers each whole message
 * before the handler sees it, which would put those bytes outside the limit on bytes in flight.
 * https://github.com/grpc/grpc/blob/master/doc/PROTOCOL-HTTP2.md
 */

import {
  constants,
  createSecureServer,
  createServer,
  type IncomingHttpHeaders,
  type ServerHttp2Session,
  type ServerHttp2Stream,
} from 'node:http2';
import type { Server } from 'node:net';
import { SIGNAL_NAMES, SIGNALS } from '@lanner/protocol/otlp';
import { HEADERS_TIMEOUT_MS, KEEP_ALIVE_MS, MAX_GRPC_CALLS, MiB } from '../limits.ts';
import { GRPC, Refusal, unknownSignal } from '../runtime/refusal.ts';
import type { Gate } from '../server/access/gate.ts';
import type { Certificate } from '../server/tls.ts';
import { ACCEPTED_COMPRESSIONS, parseCompression, readBody } from './body.ts';
import type { Lease } from './budget.ts';
import { type Export, markingsIn, type Outcome, type Receiver } from './receiver.ts';
import { encodeRefusal, encodeSuccess } from './responses.ts';

const GRPC_CONTENT_TYPE = /^application\/grpc(?:\+proto)?(?:;|$)/;

/** One byte that says whether the message is compressed, and four with its length. */
const PREFIX_BYTES = 5;

const RESPONSE_HEADERS = {
  ':status': 200,
  'content-type': 'application/grpc',
  'grpc-accept-encoding': ACCEPTED_COMPRESSIONS,
};

export function createGrpcServer(
  receiver: Receiver,
  gate: Gate,
  certificate: Certificate | undefined,
): Server {
  // HTTP/2's default window of 64 KiB would cost a round trip for each 64 KiB of a request.
  const settings = { maxConcurrentStreams: MAX_GRPC_CALLS, initialWindowSize: MiB };
  const server: Server = certificate
    ? certificate.keepCurrent(
        createSecureServer({ settings, handshakeTimeout: HEADERS_TIMEOUT_MS, ...certificate.pair }),
      )
    : createServer({ settings });
  server.on('session', (session: ServerHttp2Session) => {
    session.setLocalWindowSize(4 * MiB);
    // A client that is told to go away connects again when it next has something to send.
    session.setTimeout(KEEP_ALIVE_MS, () => session.destroy());
  });
  server.on('stream', async (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => {
    // A sender that goes away is no fault here, and the reading of its body notices by itself.
    stream.on('error', () => {});
    const isGrpc = GRPC_CONTENT_TYPE.test(headers['content-type'] ?? '');
    const outcome = await receiver.receive((lease) => {
      gate.admitSender({ headers, socket: stream.session?.socket });
      if (isGrpc) return readCall(stream, headers, lease);
      throw new Refusal(
        'unsupported_type',
        'This port takes OTLP over gRPC. Send OTLP/HTTP to the HTTP port.',
      );
    });
    if (!stream.destroyed && !stream.closed) respond(stream, outcome, isGrpc);
  });
  return server;
}

async function readCall(
  stream: ServerHttp2Stream,
  headers: IncomingHttpHeaders,
  lease: Lease,
): Promise<Export> {
  const signal = SIGNAL_NAMES.find((name) => SIGNALS[name].grpcMethod === headers[':path']);
  if (!signal) throw unknownSignal(String(headers[':path']).slice(0, 200));
  const frame = await readBody(stream, lease, PREFIX_BYTES);
  if (frame.length < PREFIX_BYTES || frame[0] > 1 || frame.readUInt32BE(1) !== frame.length - PREFIX_BYTES) {
    throw new Refusal('malformed', 'The call does not hold exactly one gRPC message.');
  }
  return {
    signal,
    body: frame.subarray(PREFIX_BYTES),
    encoding: 'protobuf',
    compression: frame[0] === 1 ? parseCompression(headers['grpc-encoding']?.toString()) : 'identity',
    ...markingsIn(headers),
  };
}

function respond(stream: ServerHttp2Stream, outcome: Outcome, isGrpc: boolean): void {
  if (outcome instanceof Refusal) {
    const status = {
      // Any other HTTP client would take a 200 for success.
      ':status': isGrpc ? 200 : outcome.httpStatus,
      'grpc-status': outcome.grpcStatus,
      'grpc-message': encodeURI(Buffer.from(outcome.message).toString()),
      'grpc-status-details-bin': encodeRefusal(outcome, 'protobuf').toString('base64'),
    };
    stream.respond({ ...RESPONSE_HEADERS, ...status }, { endStream: true });
    // Tells a sender that is still uploading to stop.
    stream.close(constants.NGHTTP2_NO_ERROR);
    return;
  }
  const message = encodeSuccess(outcome, 'protobuf');
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32BE(message.length, 1);
  stream.respond(RESPONSE_HEADERS, { waitForTrailers: true });
  stream.once('wantTrailers', () => stream.sendTrailers({ 'grpc-status': GRPC.ok }));
  stream.end(Buffer.concat([prefix, message]));
}
