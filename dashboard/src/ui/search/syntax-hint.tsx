import { useId } from 'react';
import { Icon } from '../shell/icon.tsx';

const EXAMPLES = [
  ['timeout', 'a word, in any case'],
  ['"connection reset"', 'a phrase'],
  ['time*  *imeou*', 'part of a word'],
  ['service:shop', 'the value of a field'],
  ['level:>=warn', 'this level or above'],
  ['status:>=500', 'a number'],
  ['user_id:*', 'has the field'],
  ['a OR b  -c  ( )', 'either, without, grouping'],
];

const KEYS = [
  ['/', 'search'],
  ['↓', 'suggest'],
  ['j k', 'move'],
  ['Enter', 'open'],
  ['Esc', 'close'],
];

export function SyntaxHint() {
  const id = useId();
  return (
    <>
      <button type="button" className="button quiet square" aria-label="Query syntax" popoverTarget={id}>
        <Icon name="help" />
      </button>
      <div id={id} popover="auto" role="dialog" aria-label="Query syntax" className="menu syntax-hint">
        <h2>Query syntax</h2>
        <dl>
          {EXAMPLES.map(([example, meaning]) => (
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
