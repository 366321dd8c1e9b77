/** Who this browser is signed in as. The cookie itself is out of any script's reach. */

import type { ErrorResponse, SessionResponse } from '@lanner/protocol/api-types';
import { useSyncExternalStore } from 'react';

export interface Session extends SessionResponse {
  /** Why the link that led here did not sign in. */
  problem?: string;
}

const ROUTE = 'api/v1/session';

/** Until Lanner has answered, pages are drawn as for an instance without a login, which most are. */
const OPEN: Session = { hasLogin: false, right: 'admin' };

let session = OPEN;
const listeners = new Set<() => void>();

function set(next: Session): void {
  session = next;
  for (const listener of listeners) listener();
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function useSession(): Session {
  return useSyncExternalStore(
    subscribe,
    () => session,
    () => OPEN,
  );
}

/** Gives the reason if it fails. */
export async function signIn(token: string): Promise<string | undefined> {
  try {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(ROUTE, { method: 'POST', headers, body: JSON.stringify({ token }) });
    const answer: SessionResponse | ErrorResponse = await response.json();
    if ('error' in answer) return answer.error.message;
    set(answer);
    return undefined;
  } catch {
    return 'Lanner cannot be reached.';
  }
}

export async function signOut(): Promise<void> {
  const response = await fetch(ROUTE, { method: 'DELETE' }).catch(() => undefined);
  if (response?.ok) noteSignedOut();
}

export function noteSignedOut(): void {
  set({ ...session, hasLogin: true, right: null });
}

/** A login link has its token after the `#`, which no server or proxy sees. It does not stay in the history. */
async function followLink(): Promise<void> {
  const token = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('token');
  if (!token) {
    void fetch(ROUTE, { cache: 'no-store' })
      .then(async (response) => response.ok && set(await response.json()))
      .catch(() => {});
    return;
  }
  const problem = await signIn(token);
  if (problem) return set({ hasLogin: true, right: null, problem });
  // A new load, because Next.js would put back the address that the page started with.
  location.replace(location.pathname + location.search);
  await new Promise(() => {});
}

/** Requests wait for this, so that none goes out without the cookie. */
export const linkFollowed = typeof location === 'undefined' ? undefined : followLink();

if (linkFollowed) addEventListener('hashchange', () => location.hash.startsWith('#token=') && followLink());
