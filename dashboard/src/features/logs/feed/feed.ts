import type { LogRecord, LogsResponse } from '@lanner/protocol/api-types';
import { ask, reasonOf } from '../../../api/client.ts';
import { followTail, type TailStep } from '../../../api/tail.ts';
import { FOLLOWING_CAPACITY, HELD_CAPACITY, PAGE_RECORDS, REDRAW_MS } from '../../../limits.ts';
import type { Search } from '../../../ui/query/search.ts';
import { isLive } from '../../../ui/search/time-range.ts';
import { countFitting, type Excerpt, excerptOf, trimmed, withArrivals, withPage } from './excerpt.ts';

export interface FeedView {
  records: readonly LogRecord[];
  /** `full` means that there are older records, but no room for them. */
  older: 'none' | 'more' | 'loading' | 'failed' | 'full';
  /** Matches that have arrived since the view was held. */
  unseen: number;
  /** Matches that came too fast to be sent. They are stored, but may be missing from `records`. */
  skipped: number;
  unreadableBlocks: number;
  /** Why the tail is not connected. */
  tailProblem: string | undefined;
  /** Why the next page has not come. */
  pageProblem: string | undefined;
}

/**
 * The records of one search, kept up to date from its first page on.
 * Holding freezes a copy for the reader, while the original goes on following in bounded memory.
 */
export class Feed {
  readonly search: Search;
  readonly isLive: boolean;
  /** Matches since the first page, skipped ones included. */
  arrivals = 0;
  readonly #firstPosition: string;
  readonly #listeners = new Set<() => void>();
  readonly #closing = new AbortController();
  #following: Excerpt;
  #held: { excerpt: Excerpt; arrivals: number; isFull: boolean } | undefined;
  #paging: 'loading' | 'failed' | undefined;
  #notes: Omit<FeedView, 'records' | 'older' | 'unseen'>;
  #redraw: ReturnType<typeof setTimeout> | undefined;
  #publishedAt = 0;
  #view: FeedView;

  constructor(search: Search, page: LogsResponse) {
    this.search = search;
    this.isLive = isLive(search, Date.now());
    this.#firstPosition = page.tail;
    this.#following = excerptOf(page);
    const { unreadableBlocks = 0 } = page;
    this.#notes = { skipped: 0, unreadableBlocks, tailProblem: undefined, pageProblem: undefined };
    this.#view = this.#currentView();
  }

  readonly view = (): FeedView => this.#view;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  start(): void {
    if (!this.isLive) return;
    const listener = {
      onStep: (step: TailStep) => this.#take(step),
      onLost: (reason: string) => {
        this.#notes.tailProblem = reason;
        this.#publish();
      },
    };
    followTail(this.search, this.#firstPosition, listener, this.#closing.signal);
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#redraw);
  }

  setHeld(isHeld: boolean): void {
    if (isHeld === Boolean(this.#held)) return;
    this.#held = isHeld ? { excerpt: this.#following, arrivals: this.arrivals, isFull: false } : undefined;
    this.#publish();
  }

  async loadOlder(): Promise<void> {
    const { older } = this.#shown;
    if (!older || this.#paging === 'loading' || this.#held?.isFull) return;
    this.#setPaging('loading');
    try {
      const parameters = { ...this.search, ...older, limit: PAGE_RECORDS };
      const page = await ask('logs', parameters, this.#closing.signal, (reason) =>
        this.#setPaging('loading', reason),
      );
      // The list may have been trimmed or released meanwhile, and then the page no longer joins on to it.
      if (this.#shown.older === older) this.#append(page);
      this.#setPaging(undefined);
    } catch (error) {
      this.#setPaging('failed', reasonOf(error));
    }
  }

  get #shown(): Excerpt {
    return this.#held?.excerpt ?? this.#following;
  }

  #append(page: LogsResponse): void {
    const excerpt = withPage(this.#shown, page);
    this.#notes.unreadableBlocks = Math.max(this.#notes.unreadableBlocks, page.unreadableBlocks ?? 0);
    if (this.#held) {
      const isFull = countFitting(excerpt.records, HELD_CAPACITY) < excerpt.records.length;
      this.#held = { ...this.#held, excerpt, isFull };
    } else {
      this.#following = excerpt;
    }
  }

  #setPaging(paging: 'loading' | 'failed' | undefined, problem?: string): void {
    this.#paging = paging;
    this.#notes.pageProblem = problem;
    this.#publish();
  }

  #take({ records, skipped }: TailStep): void {
    if (records.length > 0) {
      this.#following = trimmed(withArrivals(this.#following, records), FOLLOWING_CAPACITY);
    }
    this.arrivals += records.length + skipped;
    this.#notes.skipped += skipped;
    this.#notes.tailProblem = undefined;
    const waitMs = this.#publishedAt + REDRAW_MS - performance.now();
    this.#redraw ??= setTimeout(() => this.#publish(), Math.max(0, waitMs));
  }

  #publish(): void {
    clearTimeout(this.#redraw);
    this.#redraw = undefined;
    this.#publishedAt = performance.now();
    this.#view = this.#currentView();
    for (const listener of this.#listeners) listener();
  }

  #currentView(): FeedView {
    const { records, older } = this.#shown;
    const more = this.#held?.isFull ? 'full' : (this.#paging ?? 'more');
    const unseen = this.#held ? this.arrivals - this.#held.arrivals : 0;
    return { ...this.#notes, records, older: older ? more : 'none', unseen };
  }
}
