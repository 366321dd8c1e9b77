import type { FieldSummary } from '@lanner/protocol/api-types';
import { MAX_STATS_GROUPINGS, MAX_STATS_MEASURES } from '@lanner/protocol/limits';
import { nameInQuery } from '@lanner/protocol/query';
import { formatMeasure, parseExtraction, parseMeasure } from '@lanner/protocol/stats';
import { FAILED } from '../../ui/nav/pages.ts';
import { SignalSwitch } from '../../ui/nav/signal-switch.tsx';
import type { AddressChange } from '../../ui/query/address.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { SettledField } from '../../ui/shell/settled-field.tsx';
import { functionLabel, type Question } from '../../ui/stats/question.ts';
import { FieldPicker } from './field-picker.tsx';
import { groupingNames, numericNames } from './offers.ts';

const FUNCTIONS = [
  'count',
  'rate',
  'share',
  'distinct',
  'avg',
  'min',
  'max',
  'p50',
  'p75',
  'p90',
  'p95',
  'p99',
  'p99.9',
  'sum',
  'last',
];

const RESET = {
  measure: '',
  field: '',
  agg: '',
  by: '',
  view: '',
  extract: '',
  sort: '',
  order: '',
  hide: '',
  limit: '',
};

interface Props {
  question: Question;
  fields: FieldSummary[];
  onChange(change: AddressChange): void;
}

/** The question, as menus. */
export function Controls({ question, fields, onChange }: Props) {
  const { signal, measures, by, extract } = question;
  const extracted = parseExtraction(extract)?.names.filter((name) => name !== '_') ?? [];
  const [numeric, grouping] = [numericNames, groupingNames].map((namesOf) => [
    ...new Set([...extracted, ...namesOf(fields, signal)]),
  ]);
  const unused = [
    'count()',
    ...numeric.flatMap((name) => ['p95', 'avg'].map((call) => `${call}(${nameInQuery(name)})`)),
    'rate()',
    `share(${FAILED[signal]})`,
  ].find((each) => !measures.includes(each));
  const setGroup = (place: number, name: string) => onChange({ by: by.toSpliced(place, 1, name), hide: [] });
  return (
    <div className="question-bar chart-controls">
      <SignalSwitch signal={signal} q={question.q} reset={RESET} />
      {measures.map((text, place) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: a measure that is edited must keep the focus
        <span key={place} className="chart-part">
          <MeasureControl
            text={text}
            {...{ numeric, grouping }}
            failed={FAILED[signal]}
            onChange={(changed) => onChange({ measure: measures.with(place, changed) })}
          />
          {measures.length > 1 && (
            <button
              type="button"
              className="button quiet square"
              aria-label={`Remove ${text}`}
              onClick={() => onChange({ measure: measures.toSpliced(place, 1) })}
            >
              <Icon name="close" />
            </button>
          )}
        </span>
      ))}
      {unused && measures.length < MAX_STATS_MEASURES && (
        <button
          type="button"
          className="button quiet"
          onClick={() => onChange({ measure: [...measures, unused] })}
        >
          <Icon name="plus" />
          Measure
        </button>
      )}
      {[...by, ''].slice(0, MAX_STATS_GROUPINGS).map((name, place) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: as above
        <span key={place}>
          {place === 0 ? 'by' : 'and'}
          <FieldPicker
            label={place === 0 ? 'Group by' : 'Then by'}
            value={name}
            placeholder="nothing"
            names={['', ...grouping.filter((each) => each === name || !by.includes(each))]}
            onChange={(chosen) => setGroup(place, chosen)}
          />
        </span>
      ))}
      <SettledField
        aria-label="Extract fields from the text"
        placeholder="Extract: took <ms> ms"
        value={extract}
        onChange={(text) => onChange({ extract: text })}
      />
    </div>
  );
}

interface MeasureProps {
  text: string;
  numeric: string[];
  grouping: string[];
  /** What a share starts as. */
  failed: string;
  onChange(text: string): void;
}

function MeasureControl({ text, numeric, grouping, failed, onChange }: MeasureProps) {
  const measure = parseMeasure(text);
  const called = (measure ? formatMeasure(measure) : text).replace(/\(.*/s, '');
  const [field, q] = measure && 'field' in measure ? [measure.field, ''] : ['', measure?.q ?? ''];
  const call = (name: string): void => {
    if (name === 'count' || name === 'rate') onChange(`${name}()`);
    else if (name === 'share') onChange(`share(${q || failed})`);
    else
      onChange(
        `${name}(${nameInQuery(field || (name === 'distinct' ? undefined : numeric.at(0)) || 'service')})`,
      );
  };
  return (
    <>
      <span className="aggregate">
        <select
          className="button"
          aria-label="Measure"
          value={called}
          onChange={({ target }) => call(target.value)}
        >
          {[...new Set([...FUNCTIONS, called])].map((name) => (
            <option key={name} value={name}>
              {functionLabel(name)}
            </option>
          ))}
        </select>
        <Icon name="chevron" />
      </span>
      {field && (
        <FieldPicker
          label="Field"
          value={field}
          placeholder="a field"
          names={called === 'distinct' || called === 'last' ? grouping : numeric}
          onChange={(name) => onChange(`${called}(${nameInQuery(name)})`)}
        />
      )}
      {q && (
        <SettledField
          aria-label="Of the records that match"
          value={q}
          onChange={(typed) => onChange(typed.trim() ? `${called}(${typed})` : 'count()')}
        />
      )}
    </>
  );
}
