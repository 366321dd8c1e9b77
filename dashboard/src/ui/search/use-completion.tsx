import { type KeyboardEvent, type RefObject, useId, useLayoutEffect, useRef, useState } from 'react';
import { CELL_CHARACTERS } from '../../limits.ts';
import { useParameter } from '../query/address.ts';
import type { PageSignal } from '../query/search.ts';
import { oneLine } from '../text/readable.ts';
import { gapAt } from './gap.ts';
import { useHalfTyped } from './use-half-typed.ts';
import { type Suggestion, useSuggestions } from './use-suggestions.ts';
import './completion.css';

/**
 * Makes a combobox of the input that holds `q`. No suggestion is active until an arrow key says so, which keeps
 * Enter for searching. https://www.w3.org/WAI/ARIA/apg/patterns/combobox/
 */
export function useCompletion(
  signal: PageSignal,
  input: RefObject<HTMLInputElement | null>,
  q: string,
  onChange: (q: string) => void,
) {
  const id = useId();
  /** `isAsked` when a key asked for the list, which then opens though nothing is typed. */
  const [place, setPlace] = useState<{ caret: number; isAsked: boolean }>();
  const [activeInsert, setActiveInsert] = useState<string>();
  const found = place && gapAt(q, place.caret);
  const range = { signal, since: useParameter('since'), until: useParameter('until') };
  const halfTyped = useHalfTyped(q, found, range);
  const offered = useSuggestions(q, found, range, halfTyped.words);
  const gap = found && (found.typed || found.field !== undefined || place.isAsked) ? found : undefined;
  const suggestions = gap ? offered : [];
  const active = suggestions.findIndex(({ insert }) => insert === activeInsert);
  const typed = gap?.typed.toLowerCase() ?? '';
  const isWhole = suggestions.some(({ insert }) => insert.toLowerCase() === typed);
  const longer =
    typed && !isWhole ? suggestions.find(({ label }) => label.toLowerCase().startsWith(typed)) : undefined;
  const isOpen = suggestions.length > 0;

  const moveTo = (next: typeof place): void => {
    setPlace(next);
    setActiveInsert(undefined);
  };
  const close = (): void => moveTo(undefined);
  const open = (isAsked = false): void => moveTo({ caret: input.current?.selectionStart ?? 0, isAsked });

  const caretToSet = useRef<number>(undefined);
  useLayoutEffect(() => {
    if (caretToSet.current !== undefined)
      input.current?.setSelectionRange(caretToSet.current, caretToSet.current);
    caretToSet.current = undefined;
  });
  const accept = ({ insert }: Suggestion): void => {
    if (!gap) return;
    const after = q.slice(gap.end);
    const isName = gap.field === undefined && insert.endsWith(':');
    const before = q.slice(0, gap.start) + insert + (isName || after ? '' : ' ');
    caretToSet.current = before.length;
    onChange(before + after);
    moveTo(isName ? { caret: before.length, isAsked: false } : undefined);
  };

  /** Returns whether the key was for the list. */
  const takeKey = ({ key, shiftKey }: KeyboardEvent): boolean => {
    if (key === 'ArrowDown' && !isOpen) open(true);
    else if (!isOpen) return false;
    else if (key === 'ArrowDown') setActiveInsert(suggestions[active + 1]?.insert);
    else if (key === 'ArrowUp')
      setActiveInsert(suggestions[(active < 0 ? suggestions.length : active) - 1]?.insert);
    else if (key === 'Escape') close();
    else if (active >= 0 && (key === 'Enter' || (key === 'Tab' && !shiftKey))) accept(suggestions[active]);
    else if (longer && key === 'Tab' && !shiftKey) accept(longer);
    else {
      if (['ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(key)) close();
      return false;
    }
    return true;
  };

  const inputProps = {
    role: 'combobox',
    'aria-autocomplete': 'list',
    'aria-expanded': isOpen,
    'aria-controls': isOpen ? id : undefined,
    'aria-activedescendant': active < 0 ? undefined : `${id}-${active}`,
  } as const;
  const list = isOpen && (
    <div
      id={id}
      role="listbox"
      className="suggestions"
      aria-label={gap?.field === undefined ? 'Fields and words' : 'Values'}
    >
      {suggestions.map((suggestion, index) => (
        // biome-ignore lint/a11y/useFocusableInteractive: the input keeps the focus
        <div
          key={suggestion.insert}
          id={`${id}-${index}`}
          role="option"
          className="menu-item"
          aria-selected={index === active}
          onMouseDown={(event) => {
            event.preventDefault();
            accept(suggestion);
          }}
        >
          <bdi className="clipped">{oneLine(suggestion.label, CELL_CHARACTERS)}</bdi>{' '}
          <small>{suggestion.note}</small>
        </div>
      ))}
    </div>
  );
  // A search for `service:` alone, or for half a word, would only empty the list on the way to the one that is meant.
  const { findsNothing, hasLonger } = halfTyped;
  const awaitsValue = gap?.field !== undefined && gap.typed === '';
  const isUnfinished =
    awaitsValue || (findsNothing !== false && (hasLonger !== false || longer !== undefined));
  return { inputProps, list, isUnfinished, open, close, takeKey };
}
