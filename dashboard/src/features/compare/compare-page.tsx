'use client';

import { useState } from 'react';
import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { SignalSwitch } from '../../ui/nav/signal-switch.tsx';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { navigate, useAddress } from '../../ui/query/address.ts';
import { parseSearch, type Search, signalIn } from '../../ui/query/search.ts';
import { NothingFound } from '../../ui/search/nothing-found.tsx';
import { RangePicker } from '../../ui/search/range-picker.tsx';
import { SearchBox } from '../../ui/search/search-box.tsx';
import { describeRange, fixedAt, rangeBetween } from '../../ui/search/time-range.ts';
import { Notices } from '../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../ui/shell/problems.tsx';
import { SettledField } from '../../ui/shell/settled-field.tsx';
import { oneLine } from '../../ui/text/readable.ts';
import { useZone } from '../../ui/text/time.ts';
import { BASELINES, type Baseline, baselineIn, parametersOf, theOthers } from './baseline.ts';
import { type Comparison, Differences } from './differences.tsx';
import { Starts } from './starts.tsx';
import '../../ui/shell/page.css';
import './compare.css';

export function ComparePage() {
  const address = useAddress();
  return address ? <Compare address={address} /> : <TopBar page="compare" />;
}

/** For the links to the baseline's records. */
function baselineSearchOf(baseline: Baseline, search: Search, baselineQ: string): Search {
  if (baseline !== 'before') return { ...search, q: baseline === 'rest' ? theOthers(search.q) : baselineQ };
  const [start, end] = Object.values(fixedAt(search, Date.now())).map(Date.parse);
  return Number.isNaN(start + end) ? search : { ...search, ...rangeBetween(2 * start - end, start) };
}

function Compare({ address }: { address: URLSearchParams }) {
  const [signal, search, baselineQ] = [
    signalIn(address),
    parseSearch(`${address}`),
    address.get('baselineQ') ?? '',
  ];
  const baseline = baselineIn(address, search);
  const against = parametersOf(baseline, search, baselineQ);
  const [repeats, setRepeats] = useState(0);
  const zone = useZone();
  const answered = useLiveAnswer<Comparison>(
    async (_parameters, ...rest) => ({
      signal,
      search,
      baselineSearch: baselineSearchOf(baseline, search, baselineQ),
      ...(await ask('compare', { signal, ...search, ...against }, ...rest)),
    }),
    against && { signal, ...search, ...against, repeats },
  );
  const answer = against && answered.answer;
  const choose = (name: string) =>
    navigate({
      baseline: name,
      baselineQ: name === 'other' ? baselineQ || search.q : '',
      ...(name === 'before' && !search.since && { since: '5m' }),
    });
  return (
    <>
      <TopBar page="compare">
        <SearchBox
          signal={signal}
          query={search.q}
          refusal={answered.refusal}
          onRepeat={() => setRepeats(repeats + 1)}
        />
        <RangePicker range={search} onChange={navigate} />
      </TopBar>
      <main className="searching" aria-busy={against !== undefined && answered.isStale}>
        <div className="question-bar baseline">
          <SignalSwitch signal={signal} q={search.q} reset={{ baseline: '', baselineQ: '' }} />
          compared with
          <fieldset className="segments" aria-label="Baseline">
            {Object.entries(BASELINES).map(([name, label]) => (
              <button key={name} type="button" aria-pressed={name === baseline} onClick={() => choose(name)}>
                {label}
              </button>
            ))}
          </fieldset>
          {baseline === 'other' && (
            <SettledField
              aria-label="The baseline's query"
              placeholder="service.version:1.4"
              value={baselineQ}
              onChange={(text) => navigate({ baseline, baselineQ: text })}
            />
          )}
          {baseline === 'rest' && <code>{oneLine(theOthers(search.q), CELL_CHARACTERS)}</code>}
          {baseline === 'before' && answer && describeRange(answer.baselineSearch, zone)}
        </div>
        <Notices {...answered}>
          <LiveWriterProblem />
        </Notices>
        {!against && <Starts signal={signal} search={search} />}
        {answer &&
          (answer.total > 0 ? (
            <Differences comparison={answer} />
          ) : (
            <NothingFound signal={signal} search={answer.search} />
          ))}
      </main>
    </>
  );
}
