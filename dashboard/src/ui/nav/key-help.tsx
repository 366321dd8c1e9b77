import type { PageName } from '../query/address.ts';
import { Dialog } from '../shell/dialog.tsx';
import { Icon } from '../shell/icon.tsx';
import { PAGE_NAMES, PAGES } from './pages.ts';

/** By heading. Keys that do the same, or opposite things, are separated by commas. */
type Keys = Record<string, [keys: string, action: string][]>;

const LIST: Keys[string] = [
  ['/', 'Search'],
  ['Tab', 'Complete the word, in the search box'],
  ['j, k', 'Next, previous'],
  ['Enter', 'Open'],
];

const OF_PAGE: Partial<Record<PageName, Keys>> = {
  logs: {
    Records: [
      ...LIST,
      ['←, →', "The record's tabs"],
      ['Esc', 'Close the record'],
      ['Home', 'Back to the newest'],
    ],
  },
  traces: {
    'The list': LIST,
    'A trace': [
      ['j, k', 'Next, previous row'],
      ['←, →', 'Fold, unfold'],
      ['Enter', "Open a span's details, or a log record"],
      ['/', 'Find in the trace'],
      ['n, N', 'Next, previous match'],
      ['e', 'Next error'],
      ['z, 0', 'Zoom to the row, zoom out'],
      ['c', 'Critical path'],
      ['l', 'Log records'],
      ['[, ]', 'Fold all, unfold all'],
      ['Esc', 'Close the details, then the trace'],
    ],
  },
  charts: { Charts: LIST.slice(0, 2) },
  compare: { Compare: LIST.slice(0, 2) },
  boards: { Boards: [...LIST.slice(0, 2), ['←, →, ↑, ↓', 'Resize a panel, on its corner']] },
  checkpoints: { Checkpoints: [['/', 'Filter']] },
};

const EVERYWHERE: Keys = {
  Everywhere: [
    ['Ctrl K, ⌘ K', 'Commands'],
    ['?', 'This list'],
    ...PAGE_NAMES.map((name): Keys[string][number] => [`g ${PAGES[name].key}`, `Go to ${PAGES[name].label}`]),
  ],
};

export function KeyHelp({ page, onClose }: { page: PageName; onClose(): void }) {
  return (
    <Dialog label="Keyboard shortcuts" className="key-help" onClose={onClose}>
      <div className="key-help-title">
        <h2>Keyboard shortcuts</h2>
        <button type="button" className="button quiet square" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
      <div className="key-lists">
        {Object.entries({ ...EVERYWHERE, ...OF_PAGE[page] }).map(([heading, keys]) => (
          <div key={heading}>
            <h3>{heading}</h3>
            <dl>
              {keys.map(([pressed, action]) => (
                <div key={pressed}>
                  <dt>{action}</dt>
                  <dd>
                    {pressed.split(', ').map((key) => (
                      <kbd key={key}>{key}</kbd>
                    ))}
                  </dd>
                </div>
              ))}
            </dl>
          </div>
        ))}
      </div>
    </Dialog>
  );
}
