import { type KeyboardEvent, useId, useState } from 'react';
import { CELL_CHARACTERS } from '../../limits.ts';
import { hrefTo, navigate, type PageName } from '../query/address.ts';
import { parseSearch } from '../query/search.ts';
import { PRESETS } from '../search/time-range.ts';
import { Dialog } from '../shell/dialog.tsx';
import { Icon, type IconName } from '../shell/icon.tsx';
import { oneLine } from '../text/readable.ts';
import { PAGE_NAMES, PAGES } from './pages.ts';

interface Props {
  linkTo(page: PageName): string;
  onKeys(): void;
  onClose(): void;
}

interface Command {
  label: string;
  icon: IconName;
  keys?: string;
  run(): void;
}

/** Alone, in a `traceparent` header or in a pasted log line. */
const TRACE_ID = /\b[\da-f]{32}\b/i;

function commandsFor(typed: string, { linkTo, onKeys }: Props): Command[] {
  const going = (href: string) => () => location.assign(href);
  const fixed: Command[] = [
    ...PAGE_NAMES.map((name) => {
      const { label, icon, key } = PAGES[name];
      return { label: `Go to ${label}`, icon, keys: `g ${key}`, run: going(linkTo(name)) };
    }),
    ...PRESETS.map(
      ({ since, label }): Command => ({
        label: `Time range: ${label}`,
        icon: 'clock',
        run: () => navigate({ since, until: '' }),
      }),
    ),
    { label: 'Show times in UTC', icon: 'globe', run: () => navigate({ tz: 'utc' }) },
    { label: 'Show local times', icon: 'globe', run: () => navigate({ tz: '' }) },
    { label: 'Keyboard shortcuts', icon: 'help', keys: '?', run: onKeys },
  ];
  if (!typed) return fixed;
  const words = typed.toLowerCase().split(/\s+/);
  const search = parseSearch(location.search);
  const trace = TRACE_ID.exec(typed)?.[0].toLowerCase();
  return [
    ...(trace
      ? [
          {
            label: `Open trace ${trace}`,
            icon: PAGES.traces.icon,
            run: going(hrefTo('traces', { ...search, q: '', trace })),
          },
        ]
      : []),
    ...fixed.filter(({ label }) => words.every((word) => label.toLowerCase().includes(word))),
    ...(['logs', 'traces'] as const).map(
      (page): Command => ({
        label: `Search ${page} for ${oneLine(typed, CELL_CHARACTERS)}`,
        icon: 'search',
        run: going(hrefTo(page, { ...search, q: typed })),
      }),
    ),
  ];
}

export function Palette(props: Props) {
  const id = useId();
  const [typed, setTyped] = useState('');
  const [active, setActive] = useState(0);
  const commands = commandsFor(typed.trim(), props);
  const choose = ({ run }: Command): void => {
    props.onClose();
    run();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.nativeEvent.isComposing || !(step || event.key === 'Enter')) return;
    event.preventDefault();
    if (!step) {
      choose(commands[active]);
      return;
    }
    const next = (active + step + commands.length) % commands.length;
    setActive(next);
    document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
  };
  return (
    <Dialog label="Commands" className="palette" onClose={props.onClose}>
      <input
        role="combobox"
        aria-label="Command"
        aria-expanded="true"
        aria-controls={id}
        aria-activedescendant={`${id}-${active}`}
        placeholder="Go to a page, search, or paste a trace id"
        autoComplete="off"
        spellCheck={false}
        value={typed}
        onChange={({ target }) => {
          setTyped(target.value);
          setActive(0);
        }}
        onKeyDown={onKeyDown}
      />
      <div id={id} role="listbox" aria-label="Commands" tabIndex={-1}>
        {commands.map((command, index) => (
          // biome-ignore lint/a11y/useFocusableInteractive lint/a11y/useKeyWithClickEvents: the input keeps the focus
          <div
            key={command.label}
            id={`${id}-${index}`}
            role="option"
            className="menu-item"
            aria-selected={index === active}
            onClick={() => choose(command)}
          >
            <Icon name={command.icon} />
            <bdi className="clipped">{command.label}</bdi>
            {command.keys && <kbd>{command.keys}</kbd>}
          </div>
        ))}
      </div>
    </Dialog>
  );
}
