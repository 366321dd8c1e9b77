import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import type { AutoStart } from '../node/auto-start.ts';
import { expectedOtlpPort, findLocalInstance } from '../node/local-instance.ts';
import type { Printer } from './printer.ts';

/** A closed port on this machine refuses at once. */
const PROBE_MS = 250;

/**
 * Starts `lanner up` in the background for a program that has no collector. A short program ends before that
 * is ready, and must not be held up, so it leaves its requests in a folder that Lanner takes them from.
 */
export class Starter {
  readonly #printer: Printer;
  #starting: Promise<AutoStart | undefined> | undefined;

  constructor(printer: Printer) {
    this.#printer = printer;
  }

  /** Acts once for the process, however many loggers ask. */
  start(autoStart: AutoStart): void {
    this.#starting ??= this.#start(autoStart).catch((error) => {
      this.#printer.say(
        `cannot start Lanner (${error instanceof Error ? error.message : error}); run "npx lanner up" yourself`,
      );
      return undefined;
    });
  }

  /** If Lanner was started here, leaves it these requests. One that is also sent is stored once, by its key. */
  async handOver(requests: () => { bytes: Buffer; key?: string }[]): Promise<void> {
    const started = await this.#starting;
    if (!started) return;
    try {
      for (const { bytes, key = randomUUID() } of requests()) {
        const file = join(inboxOf(started), key);
        writeFileSync(`${file}.draft`, bytes, { mode: 0o600 });
        renameSync(`${file}.draft`, `${file}.otlp`);
      }
    } catch (error) {
      this.#printer.say(`cannot leave the records for Lanner: ${error}`);
    }
  }

  async #start(autoStart: AutoStart): Promise<AutoStart | undefined> {
    const { instanceFile, cwd, lookFrom, opensBrowser } = autoStart;
    const command = findLocalInstance(instanceFile) ? undefined : findCommand(lookFrom);
    if (!command || (await isListening(expectedOtlpPort()))) return undefined;

    mkdirSync(inboxOf(autoStart), { recursive: true, mode: 0o700 });
    const logFile = join(dirname(instanceFile), 'lanner.log');
    const output = openSync(logFile, 'a', 0o600);
    const env = { ...process.env, LANNER_INBOX: inboxOf(autoStart), LANNER_AUTO_OPEN: String(opensBrowser) };
    const lanner = spawn(process.execPath, [command, 'up'], {
      cwd,
      env,
      detached: true,
      windowsHide: true,
      stdio: ['ignore', output, output],
    });
    closeSync(output);
    await once(lanner, 'spawn');
    lanner.on('exit', (status) => {
      // It also fails when another program has started one at the same moment, and that one will do.
      if (status && !findLocalInstance(instanceFile))
        this.#printer.say(`Lanner did not start; see ${logFile}`);
    });
    this.#printer.say(
      `starting Lanner in the background (its log: ${logFile}); stop it with "npx lanner down"`,
    );
    return autoStart;
  }
}

function inboxOf({ instanceFile }: AutoStart): string {
  return join(dirname(instanceFile), 'inbox');
}

function findCommand(lookFrom: readonly string[]): string | undefined {
  return lookFrom
    .flatMap((file) => {
      try {
        return join(dirname(createRequire(file).resolve('lanner/package.json')), 'dist', 'lanner.js');
      } catch {
        return [];
      }
    })
    .find(existsSync);
}

/** Some other collector may be there, and then it is the one that the user means. */
async function isListening(port: number): Promise<boolean> {
  const socket = connect({ host: 'localhost', port, autoSelectFamily: true });
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(PROBE_MS) });
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
