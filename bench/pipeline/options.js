// The flags of `npm run bench`, as scripts/bench.js hands them over.
import { basename } from 'node:path';
import { systemsIn } from './systems.js';

const { corpus, write, ...others } = JSON.parse(process.env.BENCH_OPTIONS);

export const OPTIONS = {
  systems: systemsIn(corpus),
  source: corpus ? `the lines in \`${basename(corpus)}\`` : 'made-up lines',
  ...others,
  page: write ? 'internals/benchmarks.md' : undefined,
};
