import type { ServicesResponse } from '@lanner/protocol/api-types';
import { CELL_CHARACTERS } from '../../limits.ts';
import type { TimeRange } from '../../ui/query/search.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { Errors, Figure, formatCalls } from './figures.tsx';
import { edgeKeyOf } from './layout.ts';

/** The map's edges, for the keyboard and for screen readers too. */
export function CallTable({
  answer: { edges, edgeSample },
  range,
}: {
  answer: ServicesResponse;
  range: TimeRange;
}) {
  const isEstimate = edgeSample < 1;
  return (
    <section aria-label="Calls">
      <table className="figures calls">
        <thead>
          <tr>
            <th scope="col">Who calls whom</th>
            <th scope="col">Calls</th>
            <th scope="col">Errors</th>
            <th scope="col" title="Further calls, for which the service has no span">
              Unanswered
            </th>
          </tr>
        </thead>
        <tbody>
          {edges
            .toSorted((a, b) => a.from.localeCompare(b.from, 'en') || a.to.localeCompare(b.to, 'en'))
            .map((edge) => {
              const search = { ...range, q: edge.search.q, through: edge.search.through ?? '' };
              return (
                <tr key={edgeKeyOf(edge)}>
                  <th scope="row">
                    <span className="clipped">
                      <bdi>{oneLine(edge.from, CELL_CHARACTERS)}</bdi> →{' '}
                      <bdi>{oneLine(edge.to, CELL_CHARACTERS)}</bdi>{' '}
                      {edge.via && (
                        <small>
                          through <bdi>{oneLine(edge.via, CELL_CHARACTERS)}</bdi>
                        </small>
                      )}
                    </span>
                  </th>
                  <Figure search={search}>{formatCalls(edge.calls, isEstimate)}</Figure>
                  <Errors errors={edge.errors} of={edge.calls} search={search} isEstimate={isEstimate} />
                  {edge.unanswered ? (
                    <Figure search={{ ...range, q: edge.unanswered.search.q }}>
                      <span className={edge.unanswered.errors > 0 ? 'failed' : undefined}>
                        {formatCalls(edge.unanswered.calls, isEstimate)}
                      </span>
                    </Figure>
                  ) : (
                    <td />
                  )}
                </tr>
              );
            })}
        </tbody>
      </table>
    </section>
  );
}
