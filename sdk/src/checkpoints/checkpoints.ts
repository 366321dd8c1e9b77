import { MAX_CHECKPOINT_BYTES, MAX_CHECKPOINT_NAME_LENGTH, MAX_CHECKPOINT_NOTE_LENGTH } from '../limits.ts';
import { encodeData, reviveData } from './data.ts';
import { type CheckpointOptions, type Entry, STATUSES } from './entry.ts';
import type { FetchCheckpoint, Home } from './home.ts';

/** What checkpoints need from the platform. */
export interface CheckpointPlaces {
  home: Home;
  fetch: FetchCheckpoint;
  warn(message: string): void;
}

/** Hands a write to the exporter. `file` is to be marked once the collector has it. */
export type SendCheckpoint = (entry: Entry, file: string | undefined) => void;

/** The highest version that this thread has made or seen, so that its own writes stay in order if the clock does not. */
let lastVersion = 0n;

/** One service's checkpoints: written at home first, then sent. */
export class Checkpoints {
  saved = 0;
  readonly #places: CheckpointPlaces;
  readonly #send: SendCheckpoint;

  constructor(places: CheckpointPlaces, send: SendCheckpoint) {
    this.#places = places;
    this.#send = send;
  }

  save(name: string, data: unknown, options: CheckpointOptions = {}): void {
    this.#write(name, 'save', () => contentOf(data, options));
    this.saved++;
  }

  delete(name: string): void {
    this.#write(name, 'delete', () => ({ deleted: true }));
  }

  /** Shows a state in the dashboard, with no local copy: for progress bars and tasks. It never throws. */
  report(name: string, data: unknown, { status, progress, note }: CheckpointOptions): void {
    try {
      const content = contentOf(data, { status, progress, note: note?.slice(0, MAX_CHECKPOINT_NOTE_LENGTH) });
      const shortName = checkedName(name.slice(0, MAX_CHECKPOINT_NAME_LENGTH));
      this.#send({ ...content, name: shortName, version: nextVersion(0n) }, undefined);
    } catch {
      // What cannot be shown must not stop the work that it is about.
    }
  }

  async load(name: string): Promise<unknown> {
    const { home, fetch, warn } = this.#places;
    try {
      const key = checkedName(name);
      const local = home.read(key);
      if (local?.deleted) return null;
      if (local)
        return reviveData(JSON.parse(local.data ?? 'null'), JSON.parse(local.types ?? 'null')) ?? null;
      const remote = await fetch(key);
      if (remote && remote.version > lastVersion) lastVersion = remote.version;
      return (remote && reviveData(remote.data, remote.types)) ?? null;
    } catch (error) {
      warn(`cannot load the checkpoint ${show(name)}: ${messageOf(error)}`);
      return null;
    }
  }

  /** Most recent first. */
  names(): string[] {
    const kept = this.#places.home.list().filter(({ deleted }) => !deleted);
    return kept.sort((a, b) => Number(BigInt(b.version) - BigInt(a.version))).map(({ name }) => name);
  }

  #write(name: string, verb: string, content: () => Omit<Entry, 'name' | 'version'>): void {
    const { home } = this.#places;
    let entry: Entry | undefined;
    try {
      const key = checkedName(name);
      entry = { ...content(), name: key, version: nextVersion(home.versionOf(key)) };
      this.#send(entry, home.write(entry));
    } catch (cause) {
      // The disk has failed, but the collector may still keep it.
      if (entry) this.#send(entry, undefined);
      const error = new Error(`lanner: cannot ${verb} the checkpoint ${show(name)}: ${messageOf(cause)}`, {
        cause,
      });
      throw Object.assign(error, {
        code: entry ? 'LANNER_CHECKPOINT_NOT_WRITTEN' : 'LANNER_INVALID_CHECKPOINT',
      });
    }
  }
}

/** The clock's milliseconds, with random digits below so that two processes do not tie. */
function nextVersion(stored: bigint): string {
  const now = BigInt(Date.now()) * 1_000_000n + BigInt(Math.floor(Math.random() * 500_000));
  const floor = stored > lastVersion ? stored : lastVersion;
  lastVersion = now > floor ? now : floor + 1n + (now % 1000n);
  return String(lastVersion);
}

/** As the collector will have it: a lone surrogate cannot be sent. */
function checkedName(name: unknown): string {
  if (typeof name !== 'string' || name === '' || name.length > MAX_CHECKPOINT_NAME_LENGTH) {
    throw new TypeError(`its name must be a string of 1 to ${MAX_CHECKPOINT_NAME_LENGTH} characters`);
  }
  return name.replace(/\p{Surrogate}/gu, '\uFFFD');
}

function contentOf(value: unknown, options: CheckpointOptions): Omit<Entry, 'name' | 'version'> {
  const { status = 'DONE', progress, note, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown)
    throw new TypeError(`${show(unknown)} is no option; the options are status, progress and note`);
  if (!STATUSES.includes(status)) throw new TypeError(`status must be one of ${STATUSES.join(', ')}`);
  if (progress !== undefined && !(typeof progress === 'number' && progress >= 0 && progress <= 100)) {
    throw new TypeError(`progress must be a number from 0 to 100, but is ${show(progress)}`);
  }
  if (note !== undefined && !(typeof note === 'string' && note.length <= MAX_CHECKPOINT_NOTE_LENGTH)) {
    throw new TypeError(`note must be a string of at most ${MAX_CHECKPOINT_NOTE_LENGTH} characters`);
  }
  const { data, types } = encodeData(value ?? null);
  const bytes = new TextEncoder().encode(data + (types ?? '')).length;
  if (bytes > MAX_CHECKPOINT_BYTES) {
    throw new RangeError(
      `its data is ${bytes} bytes as JSON, and the limit is ${MAX_CHECKPOINT_BYTES / 2 ** 20} MiB; keep it in a file and save the path`,
    );
  }
  return { status, progress, note, data, types };
}

const show = (value: unknown): string =>
  typeof value === 'string' ? JSON.stringify(value.slice(0, 80)) : String(value);
const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
