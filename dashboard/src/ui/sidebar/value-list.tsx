import type { JsonValue } from '@lanner/protocol/api-types';
import type { Polarity } from '@lanner/protocol/query';
import type { CSSProperties } from 'react';
import { CELL_CHARACTERS } from '../../limits.ts';
import { navigate } from '../query/address.ts';
import { Icon } from '../shell/icon.tsx';
import { formatCount, formatEstimate } from '../text/count.ts';
import { oneLine, textOf } from '../text/readable.ts';
import { choiceIn, isSameValue, sideOf, toggled } from './choice.ts';

interface Props {
  q: string;
  name: string;
  values: { value: JsonValue; count: number }[];
  isEstimate?: boolean;
}

/** A field's values with their counts. Those that the query names are always listed, so that they can be undone. */
export function ValueList({ q, name, values, isEstimate = false }: Props) {
  const choice = choiceIn(q, name);
  // A number and its text are one value to a query.
  const counts = new Map<string, number | undefined>();
  for (const { value, count } of values) counts.set(textOf(value), count + (counts.get(textOf(value)) ?? 0));
  for (const chosen of [...choice.include, ...choice.exclude]) {
    if (![...counts.keys()].some((text) => isSameValue(text, chosen))) counts.set(chosen, undefined);
  }
  const most = Math.max(1, ...values.map(({ count }) => count));
  return (
    <ul className="values">
      {[...counts].map(([text, count]) => {
        const side = sideOf(choice, text);
        const label = oneLine(text, CELL_CHARACTERS);
        const toggle = (clicked: Polarity) => navigate({ q: toggled(q, name, text, clicked) });
        const share = { '--share': Math.min(1, (count ?? 0) / most) } as CSSProperties;
        return (
          <li
            key={text}
            data-side={side}
            data-level={name === 'level' || (name === 'status' && text === 'error') ? text : undefined}
            style={share}
          >
            <button
              type="button"
              className="value"
              title={label}
              aria-pressed={side === 'include'}
              onClick={() => toggle('include')}
            >
              <span className="box">{side && <Icon name={side === 'include' ? 'check' : 'minus'} />}</span>
              <bdi className="clipped">{label || '(empty)'}</bdi>{' '}
              {count !== undefined && (
                <data value={count}>{(isEstimate ? formatEstimate : formatCount)(count)}</data>
              )}
            </button>
            <button
              type="button"
              className="exclude"
              title="Exclude"
              aria-label={`Exclude ${label}`}
              aria-pressed={side === 'exclude'}
              onClick={() => toggle('exclude')}
            >
              <Icon name="exclude" />
            </button>
          </li>
        );
      })}
    </ul>
  );
}
