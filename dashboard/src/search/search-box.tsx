import { type FormEvent, type KeyboardEvent, useEffect, useRef, useState } from 'react';
import type { Refusal } from '../api/client.ts';
import { TYPING_ERROR_DELAY_MS, TYPING_PAUSE_MS } from '../limits.ts';
import { Icon } from '../shell/icon.tsx';
import { useShortcuts } from '../shell/use-shortcuts.ts';
import { QueryFault } from './query-fault.tsx';
import { SyntaxHint } from './syntax-hint.tsx';
import { navigate } from './use-search.ts';
import './search.css';

interface Props {
  query: string;
  /** Of `query`. */
  refusal: Refusal | undefined;
  onRepeat(): void;
}

export function SearchBox({ query, refusal, onRepeat }: Props) {
  const input = useRef<HTMLInputElement>(null);
  /** What is being typed. Without one, the box shows the query in the address. */
  const [draft, setDraft] = useState<string>();
  const [isComposing, setComposing] = useState(false);
  const [settledDraft, setSettledDraft] = useState<string>();
  /** All the searches of one spell of typing share an entry in the history. */
  const hasEntry = useRef(false);

  useShortcuts({
    '/': () => {
      input.current?.focus();
      input.current?.select();
    },
  });

  useEffect(() => {
    if (draft === undefined || isComposing) return;
    const search = (): void => {
      if (navigate({ q: draft }, hasEntry.current ? 'replace' : 'push')) hasEntry.current = true;
    };
    const timers = [
      setTimeout(search, TYPING_PAUSE_MS),
      setTimeout(() => setSettledDraft(draft), TYPING_ERROR_DELAY_MS),
    ];
    return () => timers.forEach(clearTimeout);
  }, [draft, isComposing]);

  useEffect(() => {
    const discard = (): void => {
      hasEntry.current = false;
      setDraft(undefined);
    };
    addEventListener('popstate', discard);
    return () => removeEventListener('popstate', discard);
  }, []);

  const finishTyping = (q: string): boolean => {
    const isNew = navigate({ q }, hasEntry.current ? 'replace' : 'push');
    hasEntry.current = false;
    setDraft(undefined);
    return isNew;
  };
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (!finishTyping(draft ?? query)) onRepeat();
  };
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    if (event.key === 'Escape' && !isComposing) event.currentTarget.blur();
  };

  const isSettled = draft === undefined || (draft === settledDraft && draft === query);
  const position = isSettled ? refusal?.position : undefined;
  return (
    <search className="search">
      <form className="search-field" data-invalid={position !== undefined} onSubmit={submit}>
        <Icon name="search" />
        <input
          ref={input}
          type="text"
          aria-label="Search logs"
          aria-keyshortcuts="/"
          aria-invalid={position !== undefined}
          placeholder="Search, as in: timeout level:>=warn"
          enterKeyHint="search"
          autoCapitalize="off"
          autoComplete="off"
          autoCorrect="off"
          spellCheck={false}
          value={draft ?? query}
          onChange={(event) => {
            setDraft(event.target.value);
            setSettledDraft(undefined);
          }}
          onCompositionStart={() => setComposing(true)}
          onCompositionEnd={() => setComposing(false)}
          onBlur={() => draft !== undefined && finishTyping(draft)}
          onKeyDown={onKeyDown}
        />
        <kbd>/</kbd>
        <SyntaxHint />
      </form>
      {refusal && position !== undefined && (
        <QueryFault query={query} position={position} message={refusal.message} />
      )}
    </search>
  );
}
