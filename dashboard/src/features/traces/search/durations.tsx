import type { DurationsResponse } from '@lanner/protocol/api-types';
import { conditionsOf, fieldIn } from '@lanner/protocol/query';
import { formatElapsed } from '@lanner/protocol/traces';
import { useLayoutEffect, useRef, useState } from 'react';
import type { Summary } from '../../../api/use-summary.ts';
import { navigate } from '../../../ui/query/address.ts';
import { parseSearch } from '../../../ui/query/search.ts';
import { rangeBetween } from '../../../ui/search/time-range.ts';
import { DARK, useMedia } from '../../../ui/shell/use-media.ts';
import { formatAmount, formatCount } from '../../../ui/text/count.ts';
import { useZone } from '../../../ui/text/time.ts';
import { type Cell, DurationPlot, type Selection } from './duration-plot.ts';

/** A selection replaces the condition on duration that an earlier one left. */
function select({ times, durations }: Selection): void {
  const { q } = parseSearch(location.search);
  const others = conditionsOf(q).filter((condition) => fieldIn(condition)?.name !== 'duration');
  navigate({
    ...(times && rangeBetween(...times)),
    ...(durations && { q: [...others, `duration:[${durations[0]}ms TO ${durations[1]}ms}`].join(' ') }),
  });
}

export function Durations({ answer, problem, isStale }: Summary<DurationsResponse>) {
  const element = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<DurationPlot>();
  const [hovered, setHovered] = useState<Cell>();
  const [zone, isDark] = [useZone(), useMedia(DARK)];
  // biome-ignore lint/correctness/useExhaustiveDependencies: a canvas does not follow the style sheet
  useLayoutEffect(() => {
    if (!element.current) return;
    const made = new DurationPlot(element.current, zone, { onHover: setHovered, onSelect: select });
    setPlot(made);
    return () => made.destroy();
  }, [zone, isDark]);
  useLayoutEffect(() => {
    if (answer) plot?.show(answer);
  }, [plot, answer]);
  return (
    <section className="histogram durations" aria-label="Durations" aria-busy={isStale}>
      <div className="read-out">
        {answer ? <strong>{formatAmount(answer.total, 'span')}</strong> : (problem ?? 'Counting…')}
        <ul>
          {answer && answer.errors > 0 && (
            <li data-level="error">
              failed <b>{formatCount(answer.errors)}</b>
            </li>
          )}
        </ul>
        {hovered ? (
          <b className="hovered-bar">
            {formatAmount(hovered.count, 'span')} of {formatElapsed(hovered.minMs)} to{' '}
            {formatElapsed(hovered.maxMs)}
            {hovered.errors > 0 && `, ${formatCount(hovered.errors)} failed`}
          </b>
        ) : (
          <span className="bar-step">Drag to select times and durations</span>
        )}
      </div>
      <div ref={element} className="bars" role="img" aria-label="Spans by time and duration" />
    </section>
  );
}
