import { once } from 'node:events';
import type { AddressInfo, Server, Socket } from 'node:net';
import { MAX_CONNECTIONS } from '../limits.ts';
import { messageOf } from '../runtime/log.ts';
import { SetupError } from '../runtime/setup-error.ts';
import { isAnswering } from './loopback-probe.ts';

/** Stands for both loopback addresses, so that `localhost` works whichever it resolves to. */
export const LOOPBACK = 'localhost';

export class PortTakenError extends SetupError {
  constructor(port: number) {
    super(`Port ${port} is in use by another program.`);
  }
}

/** How often "any free port" is tried again when it is free on one loopback address and not on the other. */
const FREE_PORT_ATTEMPTS = 10;

/** One port, on one address or on both of loopback's, with a server for each. */
export class Listener {
  readonly port: number;
  readonly #servers: Server[];
  readonly #sockets: Set<Socket>;

  private constructor(port: number, servers: Server[], sockets: Set<Socket>) {
    this.port = port;
    this.#servers = servers;
    this.#sockets = sockets;
  }

  /** Port 0 is any free one. */
  static async open(host: string, port: number, makeServer: () => Server, attempt = 1): Promise<Listener> {
    const addresses = host === LOOPBACK ? ['127.0.0.1', '::1'] : [host];
    for (const address of port === 0 ? [] : addresses)
      if (await isAnswering(address, port)) throw new PortTakenError(port);
    const servers: Server[] = [];
    const sockets = new Set<Socket>();
    let bound = port;
    for (const address of addresses) {
      const server = makeServer().on('connection', (socket: Socket) => {
        sockets.add(socket.once('close', () => sockets.delete(socket)));
      });
      server.maxConnections = MAX_CONNECTIONS;
      try {
        await once(server.listen({ host: address, port: bound }), 'listening');
        bound = (server.address() as AddressInfo).port;
        servers.push(server);
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException;
        // Many containers have no IPv6.
        if (servers.length > 0 && code !== 'EADDRINUSE') break;
        for (const opened of servers) opened.close();
        if (code !== 'EADDRINUSE') throw new SetupError(explain(code, host, port) ?? messageOf(error));
        if (port === 0 && attempt < FREE_PORT_ATTEMPTS)
          return Listener.open(host, 0, makeServer, attempt + 1);
        throw new PortTakenError(bound);
      }
    }
    return new Listener(bound, servers, sockets);
  }

  /** Takes no new connections. Open ones go on. */
  stopAccepting(): void {
    for (const server of this.#servers) if (server.listening) server.close();
  }

  /** Lets each connection send what it has, and closes it. */
  close(): void {
    this.stopAccepting();
    for (const socket of this.#sockets) {
      socket.destroySoon();
      socket.unref();
    }
  }
}

function explain(code: string | undefined, host: string, port: number): string | undefined {
  // Hyper-V and WSL keep ranges of ports to themselves.
  if (code === 'EACCES' && port > 1023) return `Port ${port} is reserved by the system. Choose another.`;
  if (code === 'EACCES') return `Port ${port} needs privileges that this user lacks. Choose one above 1023.`;
  const isHostFault = code === 'EADDRNOTAVAIL' || code === 'ENOTFOUND' || code === 'EAI_AGAIN';
  return isHostFault ? `"${host}" is not an address of this machine. Check --host.` : undefined;
}
