import type { ReactNode } from 'react';
import { signOut, useSession } from '../../api/session.ts';
import { hrefTo, type PageName } from '../query/address.ts';
import { useSearch } from '../query/use-search.ts';

const LINKS: { name: PageName; label: string; takesSearch: boolean }[] = [
  { name: 'logs', label: 'Logs', takesSearch: true },
  { name: 'charts', label: 'Charts', takesSearch: true },
  { name: 'checkpoints', label: 'Checkpoints', takesSearch: false },
  { name: 'devices', label: 'Devices', takesSearch: false },
  { name: 'pipeline', label: 'Pipeline', takesSearch: false },
];

/** The head of every page. Its children are that page's own controls. */
export function TopBar({ page, children }: { page: PageName; children?: ReactNode }) {
  const search = useSearch();
  const { hasLogin, right } = useSession();
  const carried = LINKS.some(({ name, takesSearch }) => name === page && takesSearch) ? search : {};
  return (
    <header className="top-bar">
      <h1>
        <a className="brand" href="./">
          <svg viewBox="0 0 20 20" aria-hidden="true">
            <rect width="20" height="20" rx="5" />
            <path d="M5.5 6.5h9M5.5 10h6M5.5 13.5h3" />
          </svg>
          Lanner
        </a>
      </h1>
      <nav className="pages" aria-label="Pages">
        {LINKS.map(({ name, label, takesSearch }) => (
          <a
            key={name}
            // The exported HTML knows no zone, and the first drawing has to agree with it.
            href={hrefTo(name, search ? { ...(takesSearch && carried) } : { tz: '' })}
            aria-current={name === page ? 'page' : undefined}
          >
            {label}
          </a>
        ))}
      </nav>
      {children}
      {hasLogin && (
        <button
          type="button"
          className="button sign-out"
          title={`Signed in with the ${right} token`}
          onClick={signOut}
        >
          Sign out
        </button>
      )}
    </header>
  );
}
