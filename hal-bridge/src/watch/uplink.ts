import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import type { BridgeCommand, BridgeReport, DeviceReport } from '@lanner/protocol/api-types';
import { proxiedFetch } from '@lanner/protocol/client';
import { createParser } from 'eventsource-parser';

export interface UplinkParts {
  /** Asked for each request, because a local instance may start later, or move. */
  url(): string;
  token: string | undefined;
  devices(): DeviceReport[];
  obey(command: BridgeCommand): Promise<string | null>;
  warn(message: string): void;
}

const REPORT_INTERVAL_MS = 2000;
const REQUEST_TIMEOUT_MS = 3000;
const RECONNECT_MS = 1000;

/** Lanner sends a heartbeat every 15 s. */
const SILENCE_MS = 40_000;

/** The bridge's two connections to the Devices page, both outward: reports go up, and commands come down. */
export class Uplink {
  /** New for each run, so that no command for an earlier bridge can reach this one. */
  readonly #bridge = randomUUID();
  readonly #parts: UplinkParts;
  #results: BridgeReport['results'] = [];
  #changed = new AbortController();
  #refusal: number | undefined;

  constructor(parts: UplinkParts) {
    this.#parts = parts;
  }

  reportSoon(): void {
    this.#changed.abort();
  }

  /** Runs until `stopping` aborts, and then reports once more. */
  async run(stopping: AbortSignal): Promise<void> {
    stopping.addEventListener('abort', () => this.reportSoon());
    await Promise.all([this.#keepReporting(stopping), this.#keepListening(stopping)]);
  }

  async #keepReporting(stopping: AbortSignal): Promise<void> {
    for (let isLast = false; !isLast; ) {
      isLast = stopping.aborted;
      this.#changed = new AbortController();
      const report: BridgeReport = {
        bridge: this.#bridge,
        host: hostname(),
        clockMs: Date.now(),
        devices: this.#parts.devices(),
        results: this.#results.splice(0),
      };
      // A report that fails is not missed: the next one has it all, and a lost result is a timeout.
      await this.#request('report', AbortSignal.timeout(REQUEST_TIMEOUT_MS), JSON.stringify(report))
        .then((response) => response.arrayBuffer())
        .catch(() => {});
      if (!stopping.aborted)
        await setTimeout(REPORT_INTERVAL_MS, undefined, { signal: this.#changed.signal }).catch(() => {});
    }
  }

  async #keepListening(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      const connection = new AbortController();
      const hangUp = (): void => connection.abort();
      const silence = globalThis.setTimeout(hangUp, SILENCE_MS);
      stopping.addEventListener('abort', hangUp);
      try {
        const { body } = await this.#request(`commands?bridge=${this.#bridge}`, connection.signal);
        const parser = createParser({
          onEvent: ({ event, data }) => event === 'command' && this.#take(JSON.parse(data)),
        });
        for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
          silence.refresh();
          parser.feed(text);
        }
      } catch {
        // The SDK says so when Lanner is away.
      } finally {
        clearTimeout(silence);
        stopping.removeEventListener('abort', hangUp);
        hangUp();
      }
      await setTimeout(RECONNECT_MS, undefined, { signal: stopping }).catch(() => {});
    }
  }

  async #take(command: BridgeCommand): Promise<void> {
    const error = await this.#parts.obey(command);
    this.#results.push({ id: command.id, error });
    this.reportSoon();
  }

  async #request(route: string, signal: AbortSignal, body?: string): Promise<Response> {
    const { url, token, warn } = this.#parts;
    const base = url().replace(/\/+$/, '');
    const response = await proxiedFetch(`${base}/api/v1/bridge/${route}`, {
      method: body ? 'POST' : 'GET',
      headers: { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) },
      body,
      signal,
    });
    if (response.ok) return response;
    const { status } = response;
    await response.body?.cancel();
    if (status < 500 && status !== this.#refusal) {
      const advice =
        status === 401 || status === 403 ? 'Check --token' : "Give the dashboard's address as --url";
      warn(
        `${new URL(base).origin} answered ${status}, so the Devices page will not show these boards. ${advice}.`,
      );
      this.#refusal = status;
    }
    throw new Error(`Lanner answered ${status}`);
  }
}
