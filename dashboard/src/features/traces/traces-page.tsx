'use client';

import { TopBar } from '../../ui/nav/top-bar.tsx';
import { useParameter } from '../../ui/query/address.ts';
import { useSearch } from '../../ui/query/use-search.ts';
import { TraceSearch } from './search/trace-search.tsx';
import { OpenTrace } from './trace/open-trace.tsx';
import '../../ui/plot/palette.css';
import '../../ui/shell/page.css';
import '../../ui/shell/toolbar.css';

/** The list, or with `trace` in the address that one trace. The search stays in the address for the way back. */
export function TracesPage() {
  const search = useSearch();
  const traceId = useParameter('trace');
  if (!search) return <TopBar page="traces" />;
  return traceId ? <OpenTrace key={traceId} traceId={traceId} /> : <TraceSearch search={search} />;
}
