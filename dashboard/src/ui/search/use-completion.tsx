import { type KeyboardEvent, type RefObject, useId, useLayoutEffect, useRef, useState } from 'react';
import { CELL_CHARACTERS } from '../../limits.ts';
import { useParameter } from '../query/address.ts';
import type { PageSignal } from '../query/search.ts';
import { oneLine } from '../text/readable.ts';
import { gapAt } from './gap.ts';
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
  const [activeLabel, setActiveLabel] = useState<string>();
  const found = place && gapAt(q, place.caret);
  const range = { signal, since: useParameter('since'), until: useParameter('until') };
  const offered = useSuggestions(q, found, range);
  const gap = found && (found.typed || found.field !== undefined || place.isAsked) ? found : undefined;
  const suggestions = gap ? offered : [];
  const active = suggestions.findIndex(({ label }) => label === activeLabel);
  const isOpen = suggestions.length > 0;

  const moveTo = (next: typeof place): void => {
    setPlace(next);
    setActiveLabel(undefined);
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
    const isName = gap.field === undefined;
    const before = q.slice(0, gap.start) + insert + (isName || after ? '' : ' ');
    caretToSet.current = before.length;
    onChange(before + after);
    moveTo(isName ? { caret: before.length, isAsked: false } : undefined);
  };

  /** Returns whether the key was for the list. */
  const takeKey = ({ key, shiftKey }: KeyboardEvent): boolean => {
    if (key === 'ArrowDown' && !isOpen) open(true);
    else if (!isOpen) return false;
    else if (key === 'ArrowDown') setActiveLabel(suggestions[active + 1]?.label);
    else if (key === 'ArrowUp')
      setActiveLabel(suggestions[(active < 0 ? suggestions.length : active) - 1]?.label);
    else if (key === 'Escape') close();
    else if (active >= 0 && (key === 'Enter' || (key === 'Tab' && !shiftKey))) accept(suggestions[active]);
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
      aria-label={gap?.field === undefined ? 'Fields' : 'Values'}
    >
      {suggestions.map((suggestion, index) => (
        // biome-ignore lint/a11y/useFocusableInteractive: the input keeps the focus
        <div
          key={suggestion.label}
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
  const awaitsValue = gap?.field !== undefined && gap.typed === '';
  return { inputProps, list, awaitsValue, open, close, takeKey };
}
