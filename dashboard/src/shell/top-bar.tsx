import type { ReactNode } from 'react';

/** The head of every page. Its children are that page's own controls. */
export function TopBar({ children }: { children?: ReactNode }) {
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
      {children}
    </header>
  );
}
