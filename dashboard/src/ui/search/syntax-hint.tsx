import { useId } from 'react';
import type { PageSignal } from '../query/search.ts';
import { Icon } from '../shell/icon.tsx';

const OF_FIELDS = {
  logs: [
    ['level:>=warn', 'this level or above'],
    ['status:>=500', 'a number'],
  ],
  traces: [
    ['status:error', 'a span that failed'],
    ['duration:>1.5s', 'in ns, us, ms, s, m or h'],
  ],
};

const examplesFor = (signal: PageSignal) => [
  ['timeout', 'a word, in any case'],
  ['"connection reset"', 'a phrase'],
  ['time*  *imeou*', 'part of a word'],
  ['service:shop', 'the value of a field'],
  ...OF_FIELDS[signal],
  ['user_id:*', 'has the field'],
  ['a OR b  -c  ( )', 'either, without, grouping'],
];

const KEYS = [
  ['/', 'search'],
  ['↓', 'suggest'],
  ['?', 'all keys'],
];

export function SyntaxHint({ signal }: { signal: PageSignal }) {
  const id = useId();
  return (
    <>
      <button type="button" className="button quiet square" aria-label="Query syntax" popoverTarget={id}>
        <Icon name="help" />
      </button>
      <div id={id} popover="auto" role="dialog" aria-label="Query syntax" className="menu syntax-hint">
        <h2>Query syntax</h2>
        <dl>
          {examplesFor(signal).map(([example, meaning]) => (
            <div key={example}>
              <dt>{example}</dt>
              <dd>{meaning}</dd>
            </div>
          ))}
        </dl>
        <p className="keys">
          {KEYS.map(([key, action]) => (
            <span key={key}>
              <kbd>{key}</kbd> {action}
            </span>
          ))}
        </p>
      </div>
    </>
  );
}
