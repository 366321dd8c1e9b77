import { type FormEvent, type KeyboardEvent, useId, useRef, useState } from 'react';
import { Icon } from '../../ui/shell/icon.tsx';
import { oneLine } from '../../ui/text/readable.ts';

const NAME_CHARACTERS = 120;

/** Typing finds the others. */
const LISTED_NAMES = 100;

interface Props {
  label: string;
  value: string;
  /** Stands for the empty value. */
  placeholder: string;
  /** What to offer. Any other name can be typed, since these come from a sample. */
  names: string[];
  onChange(name: string): void;
}

export function FieldPicker({ label, value, placeholder, names, onChange }: Props) {
  const id = useId();
  const menu = useRef<HTMLFormElement>(null);
  const [typed, setTyped] = useState('');
  const wanted = typed.trim();
  const matching = names.filter(
    (name) => name !== wanted && name.toLowerCase().includes(wanted.toLowerCase()),
  );
  const offered = wanted
    ? matching.toSpliced(names.includes(wanted) ? 0 : LISTED_NAMES - 1, 0, wanted)
    : names;
  const display = (name: string): string => oneLine(name, NAME_CHARACTERS) || placeholder;

  const choose = (name: string): void => {
    menu.current?.hidePopover();
    onChange(name);
  };
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    if (offered.length > 0) choose(offered[0]);
  };
  const moveFocus = (event: KeyboardEvent<HTMLFormElement>): void => {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return;
    event.preventDefault();
    const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, button')];
    stops[stops.indexOf(event.target as HTMLElement) + (event.key === 'ArrowUp' ? -1 : 1)]?.focus();
  };

  return (
    <>
      <button
        type="button"
        className="button field-button"
        data-empty={!value}
        aria-label={`${label}: ${display(value)}`}
        popoverTarget={id}
        onClick={() => setTyped('')}
      >
        <bdi>{display(value)}</bdi>
        <Icon name="chevron" />
      </button>
      <form
        ref={menu}
        id={id}
        popover="auto"
        className="menu field-menu"
        onSubmit={submit}
        onKeyDown={moveFocus}
      >
        <input
          // React leaves this attribute out, and it is what a popover moves the focus by.
          ref={(input) => input?.setAttribute('autofocus', '')}
          className="text-field"
          aria-label={`${label}: find a name`}
          placeholder="Find or type a name"
          autoCapitalize="off"
          autoComplete="off"
          spellCheck={false}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        {offered.slice(0, LISTED_NAMES).map((name) => (
          <button
            key={name}
            type="button"
            className="menu-item"
            aria-current={name === value}
            onClick={() => choose(name)}
          >
            <bdi>{display(name)}</bdi>
            {name === value && <Icon name="check" />}
          </button>
        ))}
      </form>
    </>
  );
}
