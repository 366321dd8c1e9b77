import type { FieldSummary } from '@lanner/protocol/api-types';
import { formatMeasure } from '@lanner/protocol/stats';
import { navigate } from '../../ui/query/address.ts';
import type { Question } from '../../ui/stats/question.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { numericNames, usualQuestions } from './offers.ts';

const NAME_CHARACTERS = 80;

/** The field menu has the rest. */
const SUGGESTIONS = 18;

interface Props {
  question: Question;
  fields: FieldSummary[];
  /** Whether something was asked, and has no figure. */
  isAsked: boolean;
}

/** Stands in for a chart, and offers what there is to ask. */
export function NoChart({ question: { signal, q }, fields, isAsked }: Props) {
  const numeric = numericNames(fields, signal).slice(0, SUGGESTIONS);
  const ask = (change: object) => navigate({ field: '', agg: '', by: '', view: '', measure: '', ...change });
  return (
    <div className="no-chart">
      <h2>{isAsked ? 'No matching record has a figure for this' : 'Ask a question'}</h2>
      <p>Start from one of these, or choose measures and groups above.</p>
      <ul className="questions">
        {usualQuestions(fields, signal, q).map(([label, change]) => (
          <li key={label}>
            <button type="button" className="button" onClick={() => ask(change)}>
              {label}
            </button>
          </li>
        ))}
      </ul>
      <h3>Chart a number over time</h3>
      <ul>
        {numeric.map((field) => (
          <li key={field}>
            <button
              type="button"
              className="button"
              onClick={() => ask({ measure: formatMeasure({ name: 'avg', field }) })}
            >
              <bdi>{oneLine(field, NAME_CHARACTERS)}</bdi>
            </button>
          </li>
        ))}
      </ul>
      {numeric.length === 0 && (
        <>
          <p>Log one, and it appears here.</p>
          <pre>{"log.info('epoch done', { loss: 0.31 });"}</pre>
        </>
      )}
    </div>
  );
}
