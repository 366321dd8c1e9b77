import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { BlockList, isIPv6 } from 'node:net';
import type { Right } from '@lanner/protocol/api-types';
import { Refusal } from '../../runtime/refusal.ts';
import { Guesses } from './guesses.ts';
import { type Keys, RIGHTS } from './keys.ts';

/** A request, over HTTP/1 or HTTP/2. */
export interface Caller {
  headers: IncomingHttpHeaders;
  socket: { remoteAddress?: string | undefined } | undefined;
}

const MAY: Record<Right, string> = {
  ingest: 'only send, load one checkpoint and serve a bridge',
  read: 'only read',
  admin: 'do anything',
};

/** Where a reverse proxy may be. */
const PRIVATE = new BlockList();
for (const subnet of '127.0.0.0/8 10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 ::1/128 fc00::/7'.split(' ')) {
  const [address, bits] = subnet.split('/');
  PRIVATE.addSubnet(address, Number(bits), isIPv6(address) ? 'ipv6' : 'ipv4');
}

const digestOf = (token: string): Buffer => createHash('sha256').update(token).digest();

/** Tells what a token may do. Every route of every port asks here. */
export class Gate {
  /** Undefined when there is no login. */
  readonly keys: Keys | undefined;
  readonly #digests: { right: Right; digest: Buffer }[];
  readonly #guesses = new Guesses();
  readonly #isBehindProxy: boolean;

  constructor(keys: Keys | undefined, isBehindProxy: boolean) {
    this.keys = keys;
    this.#isBehindProxy = isBehindProxy;
    this.#digests = RIGHTS.flatMap((right) => {
      const token = keys?.tokens[right];
      return token ? { right, digest: digestOf(token) } : [];
    });
  }

  /** What its `Authorization: Bearer` gives the caller. Another scheme is a proxy's business. */
  bearerOf(caller: Caller): Right | undefined {
    if (!this.keys) return 'admin';
    const token = /^Bearer +(.+)$/i.exec(caller.headers.authorization ?? '')?.[1];
    return token === undefined ? undefined : this.rightOf(token, caller);
  }

  /** Throws for a wrong token. Digests have one length, and all are compared, so the time tells nothing. */
  rightOf(token: string, caller: Caller): Right {
    const digest = digestOf(token);
    const [address, mark] = [this.#addressOf(caller), digest.toString('latin1')];
    const waitMs = this.#guesses.waitMs(address, mark);
    if (waitMs > 0) {
      throw new Refusal(
        'too_many_attempts',
        `Too many wrong tokens have come from this address. Retry in ${Math.ceil(waitMs / 1000)} s.`,
      );
    }
    const [match] = this.#digests.filter((known) => timingSafeEqual(known.digest, digest));
    this.#guesses.note(address, mark, match !== undefined);
    if (match) return match.right;
    throw new Refusal('unauthorized', 'This token is not one of this Lanner.');
  }

  admitSender(caller: Caller): void {
    demand(this.bearerOf(caller), ['ingest']);
  }

  /** A proxy adds the address that it sees at the end. What stands before that is the caller's own word. */
  #addressOf({ headers, socket }: Caller): string {
    const peer = socket?.remoteAddress ?? '';
    const forwarded = this.#isBehindProxy && headers['x-forwarded-for']?.toString().split(',').at(-1)?.trim();
    return forwarded && PRIVATE.check(peer, isIPv6(peer) ? 'ipv6' : 'ipv4') ? forwarded.slice(0, 45) : peer;
  }
}

/** Admin may do all that the others may. */
export function demand(right: Right | undefined, allowed: readonly Right[]): void {
  if (right === undefined)
    throw new Refusal('unauthorized', 'This Lanner needs a token, sent as "Authorization: Bearer TOKEN".');
  if (right !== 'admin' && !allowed.includes(right))
    throw new Refusal(
      'forbidden',
      `The ${right} token may ${MAY[right]}. This needs the ${allowed[0]} token.`,
    );
}
