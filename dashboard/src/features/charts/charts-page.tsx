'use client';

import { useEffect, useState } from 'react';
import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { SERIES_COLOURS } from '../../ui/plot/palette.ts';
import { navigate, useParameter } from '../../ui/query/address.ts';
import type { Search } from '../../ui/query/search.ts';
import { useSearch } from '../../ui/query/use-search.ts';
import { RangePicker } from '../../ui/search/range-picker.tsx';
import { SearchBox } from '../../ui/search/search-box.tsx';
import { useLive } from '../../ui/search/use-live.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { LiveSwitch } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../ui/shell/problems.tsx';
import { NARROW, useMedia } from '../../ui/shell/use-media.ts';
import { readable } from '../../ui/text/readable.ts';
import { FieldPicker } from './field-picker.tsx';
import { NoChart } from './no-chart.tsx';
import { aggregateLabel, aggregatesWith, numericFields, splittingNames } from './offers.ts';
import { type Question, type Series, SeriesView } from './series-view.tsx';
import '../../ui/plot/palette.css';
import './charts.css';

/** A few pixels a point. */
const BUCKETS = 180;
const NARROW_BUCKETS = 90;

const SERIES_REST_MS = 1000;

/** Names change seldom, but an empty page is waiting for its first. */
const FIELDS_REST_MS = 15_000;
const FIRST_FIELDS_REST_MS = 2000;

const FIELDS = 500;

export function ChartsPage() {
  const search = useSearch();
  return search ? <Charts search={search} /> : <TopBar page="charts" />;
}

function Charts({ search }: { search: Search }) {
  const field = useParameter('field');
  const by = useParameter('by');
  const agg = useParameter('agg') || 'avg';
  const question: Question = { ...search, field, by, agg };
  const { whileLive, ...live } = useLive(search);
  const buckets = useMedia(NARROW) ? NARROW_BUCKETS : BUCKETS;
  const [repeats, setRepeats] = useState(0);

  const series = useLiveAnswer<Series>(
    async (_parameters, ...rest) => ({
      ...(await ask('series', { ...question, buckets, limit: SERIES_COLOURS }, ...rest)),
      question,
    }),
    field ? { ...question, buckets, repeats } : undefined,
    whileLive(SERIES_REST_MS),
  );
  // The last chart stays while a query is mistyped, but not under controls that it does not match.
  const isRefused = series.refusal !== undefined && series.refusal.position === undefined;
  const charted = field && !isRefused && series.answer?.series.length ? series.answer : undefined;
  const fields = useLiveAnswer(
    (...request) => ask('fields', ...request),
    { ...search, limit: FIELDS, values: 1 },
    whileLive(field ? FIELDS_REST_MS : FIRST_FIELDS_REST_MS),
  );
  const known = fields.answer?.fields ?? [];
  const numeric = numericFields(known);
  const leading = field ? series : fields;

  useEffect(() => {
    document.title = `${readable(field) || 'Charts'} · Lanner`;
  }, [field]);

  return (
    <>
      <TopBar page="charts">
        <SearchBox
          signal="logs"
          query={search.q}
          refusal={leading.refusal}
          onRepeat={() => setRepeats(repeats + 1)}
        />
        <RangePicker range={search} onChange={navigate} />
        <LiveSwitch subject="chart" state={live.state(leading.delay)} onClick={live.toggle} />
      </TopBar>
      <main className="charts" aria-busy={leading.isStale}>
        <div className="chart-controls">
          <span className="aggregate">
            <select
              className="button"
              aria-label="Aggregate"
              value={agg}
              onChange={({ target }) => navigate({ agg: target.value === 'avg' ? '' : target.value })}
            >
              {aggregatesWith(agg).map((name) => (
                <option key={name} value={name}>
                  {aggregateLabel(name)}
                </option>
              ))}
            </select>
            <Icon name="chevron" />
          </span>
          of
          <FieldPicker
            label="Field"
            value={field}
            placeholder="choose a field"
            names={numeric.map(({ name }) => name)}
            onChange={(name) => navigate({ field: name })}
          />
          <span>
            split by
            <FieldPicker
              label="Split by"
              value={by}
              placeholder="nothing"
              names={['', ...splittingNames(known, field)]}
              onChange={(name) => navigate({ by: name, hide: [] })}
            />
          </span>
        </div>
        <Notices {...leading}>
          <LiveWriterProblem />
        </Notices>
        {charted && <SeriesView series={charted} />}
        {!charted && leading.answer && fields.answer && !(field && (series.isStale || isRefused)) && (
          <NoChart search={search} field={field} numeric={numeric} />
        )}
      </main>
    </>
  );
}
