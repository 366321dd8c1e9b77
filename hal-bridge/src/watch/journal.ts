import { Logger } from '@lanner/sdk';
import type { BoardInfo } from '../board/connect.ts';

export interface Destination {
  /** Lanner's address. Without it, the SDK finds the local instance. */
  endpoint: string | undefined;
  token: string | undefined;
  /** Prints nothing. */
  isQuiet: boolean;
}

export type DeviceEvent =
  'connected' | 'reset' | 'lost' | 'unavailable' | 'stopped' | 'threshold' | 'command';

export type RecordLevel = 'info' | 'warn' | 'error';
type Attributes = Record<string, unknown>;

/** One board's records. What happens to it is always printed too; its readings, only while Lanner takes none. */
export class Journal {
  readonly #id: string;
  readonly #destination: Destination;
  /** A board that comes back with other firmware is another resource. The earlier one may still have records to send. */
  readonly #loggers = new Map<string, Logger>();
  #resource: Record<string, string>;
  #readings: Logger | undefined;

  constructor(id: string, destination: Destination) {
    this.#id = id;
    this.#destination = destination;
    this.#resource = { 'device.id': id };
  }

  describe({ model, firmware, protocol }: BoardInfo): void {
    this.#readings = undefined;
    this.#resource = {
      'device.id': this.#id,
      'device.model.name': model,
      'device.firmware': firmware,
      'device.protocol': protocol,
    };
  }

  event(event: DeviceEvent, level: RecordLevel, message: string, attributes: Attributes = {}): void {
    this.#logger('always')[level](`${this.#id}: ${message}`, { ...attributes, 'device.event': event });
  }

  reading(message: string, attributes: Attributes, level: RecordLevel = 'info'): void {
    this.#readings ??= this.#logger('fallback');
    this.#readings[level](message, { ...attributes, 'device.event': 'reading' });
  }

  async close(): Promise<void> {
    await Promise.all([...this.#loggers.values()].map((log) => log.shutdown()));
  }

  #logger(printing: 'always' | 'fallback'): Logger {
    const { endpoint, token, isQuiet } = this.#destination;
    const key = JSON.stringify([printing, this.#resource]);
    const options = {
      endpoint,
      token,
      resource: this.#resource,
      console: isQuiet ? 'never' : printing,
    } as const;
    const log = this.#loggers.get(key) ?? new Logger('hal-bridge', options);
    this.#loggers.set(key, log);
    return log;
  }
}
