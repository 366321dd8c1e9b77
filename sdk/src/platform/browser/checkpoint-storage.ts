import type { Entry } from '../../checkpoints/entry.ts';
import type { Home } from '../../checkpoints/home.ts';
import { host, type Storage } from './host.ts';

interface Item {
  entry: Entry;
  isSent: boolean;
}

/** One service's checkpoints in `localStorage`: an item for each name, which holds its newest write. */
export class CheckpointStorage implements Home {
  readonly #storage: Storage;
  readonly #prefix: string;

  /** Undefined where there is no `localStorage`, or the page may not use it. */
  static open(path: string | undefined, service: string): CheckpointStorage | undefined {
    try {
      const prefix = `lanner.checkpoint ${JSON.stringify([path ?? '', service])} `;
      return host.localStorage && new CheckpointStorage(host.localStorage, prefix);
    } catch {
      return undefined;
    }
  }

  constructor(storage: Storage, prefix: string) {
    this.#storage = storage;
    this.#prefix = prefix;
  }

  read(name: string): Entry | undefined {
    const item = this.#get(name);
    if (item || this.#storage.getItem(this.#prefix + name) === null) return item?.entry;
    throw new Error('its item in localStorage is damaged');
  }

  versionOf(name: string): bigint {
    return BigInt(this.#get(name)?.entry.version ?? 0);
  }

  write(entry: Entry): undefined {
    this.#set({ entry, isSent: false });
  }

  list(): Entry[] {
    return this.#items().map(({ entry }) => entry);
  }

  /** The newest writes that no collector is known to have. */
  unsent(): Entry[] {
    return this.#items().flatMap(({ entry, isSent }) => (isSent ? [] : [entry]));
  }

  markSent({ name, version }: Entry): void {
    const item = this.#get(name);
    try {
      if (item?.entry.version === version) this.#set({ ...item, isSent: true });
    } catch {
      // It is only sent once more, which changes nothing.
    }
  }

  #items(): Item[] {
    const keys = Array.from({ length: this.#storage.length }, (_, index) => this.#storage.key(index));
    return keys.flatMap(
      (key) => (key?.startsWith(this.#prefix) && this.#get(key.slice(this.#prefix.length))) || [],
    );
  }

  /** A damaged item must not hide the others, or stop a new write to its name. */
  #get(name: string): Item | undefined {
    try {
      const item: Item = JSON.parse(this.#storage.getItem(this.#prefix + name) ?? '');
      return item.entry.name === name && /^\d+$/.test(item.entry.version) ? item : undefined;
    } catch {
      return undefined;
    }
  }

  #set(item: Item): void {
    this.#storage.setItem(this.#prefix + item.entry.name, JSON.stringify(item));
  }
}
