import type { Entry } from './entry.ts';

/** Where a logger keeps its own copy of its checkpoints. */
export interface Home {
  /** The newest write to a name, which may be a deletion. */
  read(name: string): Entry | undefined;
  /** The version of that write, without reading it. */
  versionOf(name: string): bigint;
  /** Returns once the entry would survive a crash. Gives its file, if it has one. */
  write(entry: Entry): string | undefined;
  /** The newest write to each name. */
  list(): Entry[];
}

/** What the collector has under a name: its data and types, parsed, and its version. */
export type FetchCheckpoint = (
  name: string,
) => Promise<{ data: unknown; types: unknown; version: bigint } | undefined>;

/** For the test modes, and where there are no files. */
export function memoryHome(): Home {
  const entries = new Map<string, Entry>();
  return {
    read: (name) => entries.get(name),
    versionOf: (name) => BigInt(entries.get(name)?.version ?? 0),
    write: (entry) => void entries.set(entry.name, entry),
    list: () => [...entries.values()],
  };
}
