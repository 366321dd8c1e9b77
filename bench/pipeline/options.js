// The flags of `npm run bench`, as scripts/bench.js hands them over.
import { basename } from 'node:path';
import { systemsIn } from './systems.js';

const { corpus, records, write } = JSON.parse(process.env.BENCH_OPTIONS);

export const OPTIONS = {
  systems: systemsIn(corpus),
  source: corpus ? `the lines in \`${basename(corpus)}\`` : 'made-up lines',
  records,
  page: write ? 'internals/benchmarks.md' : undefined,
};
