import type { StatusResponse } from '@lanner/collector/api-types';
import { useEffect, useState } from 'react';
import { ask } from '../api/client.ts';
import type { Feed } from '../feed/feed.ts';
import { ALL_TIME, isBounded } from '../search/time-range.ts';
import { navigate } from '../search/use-search.ts';
import { CopyButton } from '../shell/copy-button.tsx';
import { otlpAddress, snippetsFor } from './snippets.ts';

/** Stands in for an empty list, and says what to do about it. */
export function NothingFound({ feed: { search, isLive } }: { feed: Feed }) {
  const hasQuery = search.q.trim() !== '';
  if (!hasQuery && !isBounded(search)) return <FirstRun />;
  return (
    <div className="nothing-found">
      <h2>{isBounded(search) ? 'No records in this time range' : 'No records match'}</h2>
      {hasQuery && (
        <p>
          Words match whole. For part of one, write <code>*part*</code>.
        </p>
      )}
      {isLive && <p>New matches will appear here.</p>}
      {isBounded(search) && (
        <button type="button" className="button primary" onClick={() => navigate(ALL_TIME)}>
          Search all time
        </button>
      )}
    </div>
  );
}

function FirstRun() {
  const [status, setStatus] = useState<StatusResponse>();
  useEffect(() => {
    const left = new AbortController();
    // Without a status there is no address to give, and the heading still says what is going on.
    ask('status', {}, left.signal).then(setStatus, () => {});
    return () => left.abort();
  }, []);
  const snippets = status ? snippetsFor(otlpAddress(status.endpoints, new URL(location.href))) : [];
  return (
    <div className="first-run">
      <h2>Send your first record</h2>
      <p>Lanner is listening. This page turns into the log view when a record arrives.</p>
      {snippets.map(({ title, code }) => (
        <section key={title}>
          <header>
            <h3>{title}</h3>
            <CopyButton label="Copy" text={() => code.join('\n')} />
          </header>
          <pre>{code.join('\n')}</pre>
        </section>
      ))}
    </div>
  );
}
