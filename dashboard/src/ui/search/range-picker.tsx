import { type FormEvent, useId, useRef, useState } from 'react';
import { changed, navigate } from '../query/address.ts';
import type { TimeRange } from '../query/search.ts';
import { CopyAction } from '../shell/copy-action.tsx';
import { Icon } from '../shell/icon.tsx';
import { useZone } from '../text/time.ts';
import { describeRange, fixedAt, formatBound, isBackwards, PRESETS, parseBound } from './time-range.ts';
import './search.css';

interface Props {
  range: TimeRange;
  onChange(range: TimeRange): void;
}

export function RangePicker({ range, onChange }: Props) {
  const id = useId();
  const menu = useRef<HTMLDivElement>(null);
  const choose = (chosen: TimeRange): void => {
    menu.current?.hidePopover();
    onChange(chosen);
  };
  const zone = useZone();
  const label = describeRange(range, zone);
  return (
    <>
      <button
        type="button"
        className="button range-button"
        aria-label={`Time range: ${label}${zone === 'utc' ? ' UTC' : ''}`}
        popoverTarget={id}
      >
        <Icon name="clock" />
        <span>{label}</span> {zone === 'utc' && <small>UTC</small>}
        <Icon name="chevron" />
      </button>
      <div
        ref={menu}
        id={id}
        popover="auto"
        role="dialog"
        aria-label="Time range"
        className="menu range-menu"
      >
        {PRESETS.map(({ since, label: name }) => {
          const isChosen = since === range.since && !range.until;
          return (
            <button
              key={name}
              type="button"
              className="menu-item"
              aria-current={isChosen}
              onClick={() => choose({ since, until: '' })}
            >
              {name}
              {isChosen && <Icon name="check" />}
            </button>
          );
        })}
        <div className="fixed-link">
          <CopyAction
            label="Copy a link with fixed times"
            caption="Copy a link with fixed times"
            icon="link"
            text={() =>
              location.origin + location.pathname + changed(location.search, fixedAt(range, Date.now()))
            }
          />
        </div>
        <ExactRange key={`${range.since} ${range.until} ${zone}`} range={range} onChange={choose} />
        <fieldset className="segments zones" aria-label="Time zone">
          <button type="button" aria-pressed={zone === 'local'} onClick={() => navigate({ tz: '' })}>
            Local ({Intl.DateTimeFormat().resolvedOptions().timeZone})
          </button>
          <button type="button" aria-pressed={zone === 'utc'} onClick={() => navigate({ tz: 'utc' })}>
            UTC
          </button>
        </fieldset>
      </div>
    </>
  );
}

function ExactRange({ range, onChange }: Props) {
  const zone = useZone();
  const [from, setFrom] = useState(formatBound(range.since, zone));
  const [to, setTo] = useState(formatBound(range.until, zone));
  const [problem, setProblem] = useState<string>();
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const [since, until] = [from, to].map((typed) => parseBound(typed, zone));
    if (since === undefined || until === undefined) {
      setProblem(
        `"${since === undefined ? from : to}" is not a time. Write 2026-01-31 12:00, or a duration ago such as 15m.`,
      );
    } else if (isBackwards({ since, until })) {
      setProblem('The range must end after it begins.');
    } else {
      onChange({ since, until });
    }
  };
  return (
    <form className="exact-range" onSubmit={submit} onInput={() => setProblem(undefined)}>
      <label>
        From
        <input
          className="text-field"
          value={from}
          placeholder="YYYY-MM-DD hh:mm:ss"
          onChange={(event) => setFrom(event.target.value)}
        />
      </label>
      <label>
        To
        <input
          className="text-field"
          value={to}
          placeholder="no end: stays live"
          onChange={(event) => setTo(event.target.value)}
        />
      </label>
      {problem && <p role="alert">{problem}</p>}
      <div className="apply">
        A time, or a duration ago such as 15m
        <button type="submit" className="button primary">
          Apply
        </button>
      </div>
    </form>
  );
}
