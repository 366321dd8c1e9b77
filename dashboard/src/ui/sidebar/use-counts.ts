/** The plot above a list and the facets beside it. They count the very same records, and change together. */

import type { CountResponse } from '@lanner/protocol/api-types';
import { useMemo, useRef } from 'react';
import { type Answers, ask, Refusal } from '../../api/client.ts';
import { type Subject, type Summary, useFresh } from '../../api/use-summary.ts';
import { FACET_VALUES, HISTOGRAM_BUCKETS, HISTOGRAM_PACE } from '../../limits.ts';
import type { PageSignal } from '../query/search.ts';
import { choiceIn } from './choice.ts';

/** By title, the fields that are counted exactly. */
export const FACETS = {
  logs: { Levels: 'level', Services: 'service' },
  traces: { Status: 'status', Services: 'service', Kinds: 'kind', Names: 'name' },
};

const PLOTS = { logs: 'histogram', traces: 'durations' } as const;

/** By field: its counts, or why there are none. */
type Facets = Record<string, CountResponse | string>;
export type FacetCounts = { byName: Facets; isStale: boolean };

export function useCounts<Signal extends PageSignal>(
  subject: Subject | undefined,
  signal: Signal,
  hasFacets: boolean,
) {
  type Plot = Answers[(typeof PLOTS)[Signal]];
  const earlier = useRef<Facets>({});
  const { answer, problem, isStale } = useFresh<{ plot: Plot; facets?: Facets }>(
    subject,
    String(hasFacets),
    HISTOGRAM_PACE,
    async ({ search }, abort, onRetry, preview) => {
      const plot = await ask(
        PLOTS[signal],
        { ...search, buckets: HISTOGRAM_BUCKETS, asOf: 'now' },
        abort,
        onRetry,
      );
      if (!hasFacets) return { plot };
      preview({ plot });
      const counted = Object.values(FACETS[signal]).map(async (by) => {
        // Without the facet's own choice, so that its other values stay to be chosen.
        const q = choiceIn(search.q, by).rest.join(' ');
        const parameters = { ...search, q, by, limit: FACET_VALUES, asOf: plot.asOf ?? '' };
        const counts = await ask('count', parameters, abort, onRetry).catch((error: unknown) => {
          if (error instanceof Refusal) return error.message;
          throw error;
        });
        return [by, counts] as const;
      });
      earlier.current = Object.fromEntries(await Promise.all(counted));
      return { plot, facets: earlier.current };
    },
  );
  return useMemo(
    (): { plot: Summary<Plot>; facets: FacetCounts } => ({
      plot: { answer: answer?.plot, problem, isStale },
      facets: {
        byName: answer?.facets ?? earlier.current,
        isStale: hasFacets && (isStale || !(answer?.facets || problem)),
      },
    }),
    [answer, problem, isStale, hasFacets],
  );
}
