import { type FormEvent, type KeyboardEvent, useEffect, useRef, useState } from 'react';
import type { Refusal } from '../../api/client.ts';
import { TYPING_ERROR_DELAY_MS, TYPING_PAUSE_MS } from '../../limits.ts';
import { navigate } from '../query/address.ts';
import type { PageSignal } from '../query/search.ts';
import { Icon } from '../shell/icon.tsx';
import { useShortcuts } from '../shell/use-shortcuts.ts';
import { QueryFault } from './query-fault.tsx';
import { RegexField } from './regex-field.tsx';
import { SyntaxHint } from './syntax-hint.tsx';
import { useCompletion } from './use-completion.tsx';
import './search.css';

const WORDING = {
  logs: { label: 'Search logs', subject: 'message', example: 'timeout level:>=warn' },
  traces: { label: 'Search spans', subject: 'name', example: 'status:error duration:>1s' },
};

interface Props {
  signal: PageSignal;
  query: string;
  /** Of `query`. */
  refusal: Refusal | undefined;
  hasRegex?: boolean;
  onRepeat(): void;
}

export function SearchBox({ signal, query, refusal, hasRegex = true, onRepeat }: Props) {
  const input = useRef<HTMLInputElement>(null);
  /** What is being typed. Without one, the box shows the query in the address. */
  const [draft, setDraft] = useState<string>();
  const [isComposing, setComposing] = useState(false);
  const [settledDraft, setSettledDraft] = useState<string>();
  /** All the searches of one spell of typing share an entry in the history. */
  const hasEntry = useRef(false);

  const type = (q: string): void => {
    setDraft(q);
    setPausedDraft(undefined);
    setSettledDraft(undefined);
  };
  const completion = useCompletion(signal, input, draft ?? query, type);
  const { isUnfinished } = completion;
  const [pausedDraft, setPausedDraft] = useState<string>();

  useShortcuts({
    '/': () => {
      input.current?.focus();
      input.current?.select();
    },
  });

  useEffect(() => {
    if (draft === undefined || isComposing) return;
    const timers = [
      setTimeout(() => setPausedDraft(draft), TYPING_PAUSE_MS),
      setTimeout(() => setSettledDraft(draft), TYPING_ERROR_DELAY_MS),
    ];
    return () => timers.forEach(clearTimeout);
  }, [draft, isComposing]);

  useEffect(() => {
    if (draft === undefined || draft !== pausedDraft || isUnfinished) return;
    if (navigate({ q: draft.trimEnd() }, hasEntry.current ? 'replace' : 'push')) hasEntry.current = true;
  }, [draft, pausedDraft, isUnfinished]);

  useEffect(() => {
    const discard = (): void => {
      hasEntry.current = false;
      setDraft(undefined);
    };
    addEventListener('popstate', discard);
    return () => removeEventListener('popstate', discard);
  }, []);

  const finishTyping = (q: string): boolean => {
    const isNew = navigate({ q: q.trimEnd() }, hasEntry.current ? 'replace' : 'push');
    hasEntry.current = false;
    setDraft(undefined);
    return isNew;
  };
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    completion.close();
    if (!finishTyping(draft ?? query)) onRepeat();
  };
  const onKeyDown = (event: KeyboardEvent<HTMLInputElement>): void => {
    if (isComposing) return;
    if (completion.takeKey(event)) event.preventDefault();
    else if (event.key === 'Escape') event.currentTarget.blur();
  };

  const isSettled = draft === undefined || (draft === settledDraft && draft.trimEnd() === query);
  const position = isSettled ? refusal?.position : undefined;
  return (
    <search className="search">
      <form className="search-field" data-invalid={position !== undefined} onSubmit={submit}>
        <Icon name="search" />
        <input
          ref={input}
          type="text"
          {...completion.inputProps}
          aria-label={WORDING[signal].label}
          aria-keyshortcuts="/"
          aria-invalid={position !== undefined}
          placeholder={`Search, as in: ${WORDING[signal].example}`}
          enterKeyHint="search"
          autoCapitalize="off"
          autoComplete="off"
          autoCorrect="off"
          spellCheck={false}
          value={draft ?? query}
          onChange={(event) => {
            type(event.target.value);
            completion.open();
          }}
          onCompositionStart={() => setComposing(true)}
          onCompositionEnd={() => setComposing(false)}
          onMouseDown={completion.close}
          onBlur={() => {
            completion.close();
            if (draft !== undefined) finishTyping(draft);
          }}
          onKeyDown={onKeyDown}
        />
        <kbd>/</kbd>
        {hasRegex && <RegexField subject={WORDING[signal].subject} />}
        <SyntaxHint signal={signal} />
        {/* Without one, Enter does not submit a form that has two fields. */}
        <button type="submit" hidden />
        {completion.list}
      </form>
      {refusal && position !== undefined && (
        <QueryFault query={query} position={position} message={refusal.message} />
      )}
    </search>
  );
}
