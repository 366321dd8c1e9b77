import { type ReactNode, useEffect, useState } from 'react';
import { signOut, useSession } from '../../api/session.ts';
import { KEY_SEQUENCE_MS } from '../../limits.ts';
import { hrefTo, type PageName, useAddress } from '../query/address.ts';
import { Icon } from '../shell/icon.tsx';
import { useShortcuts } from '../shell/use-shortcuts.ts';
import { KeyHelp } from './key-help.tsx';
import { hrefFrom, PAGE_NAMES, PAGES } from './pages.ts';
import { Palette } from './palette.tsx';
import './nav.css';

/** The head of every page, with the navigation beside it. Its children are that page's own controls. */
export function TopBar({ page, children }: { page: PageName; children?: ReactNode }) {
  const address = useAddress();
  const { hasLogin, right } = useSession();
  const [dialog, setDialog] = useState<'palette' | 'keys'>();
  // The exported HTML knows no address, and the first drawing has to agree with it.
  const linkTo = (name: PageName) => (address ? hrefFrom(page, address, name) : hrefTo(name, { tz: '' }));
  useGoKeys(linkTo);
  useShortcuts({ '?': () => setDialog('keys') });
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key !== 'k' || !(event.ctrlKey || event.metaKey) || event.altKey) return;
      event.preventDefault();
      setDialog((open) => (open === 'palette' ? undefined : 'palette'));
    };
    addEventListener('keydown', onKeyDown);
    return () => removeEventListener('keydown', onKeyDown);
  }, []);
  const closing = (own: typeof dialog) => () => setDialog((open) => (open === own ? undefined : open));
  return (
    <header className="top-bar">
      <button type="button" className="button primary skip" onClick={skipToResults}>
        Skip to the results
      </button>
      <div className="rail">
        <h1>
          <a className="brand" href="./">
            <svg viewBox="0 0 20 20" role="img" aria-label="Lanner">
              <rect width="20" height="20" rx="5" />
              <path d="M5.5 6.5h9M5.5 10h6M5.5 13.5h3" />
            </svg>
          </a>
        </h1>
        <nav aria-label="Pages">
          {PAGE_NAMES.map((name, index) => (
            <a
              key={name}
              href={linkTo(name)}
              aria-current={name === page ? 'page' : undefined}
              data-starts-group={index > 0 && PAGES[PAGE_NAMES[index - 1]].group !== PAGES[name].group}
            >
              <Icon name={PAGES[name].icon} />
              {PAGES[name].label}
            </a>
          ))}
        </nav>
        <button
          type="button"
          aria-label="Commands"
          title="Commands (Ctrl-K or ⌘K)"
          onClick={() => setDialog('palette')}
        >
          <Icon name="search" />
        </button>
        <button
          type="button"
          aria-label="Keyboard shortcuts"
          title="Keyboard shortcuts (?)"
          onClick={() => setDialog('keys')}
        >
          <Icon name="help" />
        </button>
      </div>
      {!PAGES[page].signal && <p className="page-title">{PAGES[page].label}</p>}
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
      {dialog === 'palette' && (
        <Palette linkTo={linkTo} onKeys={() => setDialog('keys')} onClose={closing('palette')} />
      )}
      {dialog === 'keys' && <KeyHelp page={page} onClose={closing('keys')} />}
    </header>
  );
}

/** `g` and then a page's letter. That letter goes to no other shortcut. */
function useGoKeys(linkTo: (page: PageName) => string): void {
  const [isWaiting, setWaiting] = useState(false);
  const jumps = PAGE_NAMES.map((name) => [PAGES[name].key, () => location.assign(linkTo(name))]);
  useShortcuts(isWaiting ? Object.fromEntries(jumps) : { g: () => setWaiting(true) }, true);
  useEffect(() => {
    const timer = isWaiting ? setTimeout(() => setWaiting(false), KEY_SEQUENCE_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isWaiting]);
}

/** Past the navigation and the sidebar, which may have a hundred stops. */
function skipToResults(): void {
  const places = [
    'main [role=listbox]',
    'main [role=tree]',
    'main .results :is(a, button)',
    'main :is(a, button)',
  ];
  places
    .map((place) => document.querySelector<HTMLElement>(place))
    .find(Boolean)
    ?.focus();
}
