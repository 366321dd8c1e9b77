// `npm run bench -- [--corpus DIR] [--records N] [--cliffs] [--no-write]`. docs/internals/benchmarks.md has the method.
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { runVitest } from './steps/vitest.js';

function readFlags() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      corpus: { type: 'string' },
      records: { type: 'string', default: '2000000' },
      cliffs: { type: 'boolean' },
      'no-write': { type: 'boolean' },
    },
  });
  const records = Number(values.records);
  if (!Number.isInteger(records) || records < 20_000) throw new Error('--records must be 20000 or more.');
  const corpus = values.corpus && resolve(process.env.INIT_CWD ?? '', values.corpus);
  // A table with rows missing must not replace a whole one.
  const write = !values['no-write'] && positionals.length === 0;
  const filter = positionals.length > 0 ? ['-t', positionals.join('|')] : [];
  return { args: ['--mode', values.cliffs ? 'cliffs' : 'bench', ...filter], corpus, records, write };
}

try {
  const { args, ...options } = readFlags();
  process.env.BENCH_OPTIONS = JSON.stringify(options);
  await runVitest(args);
} catch (error) {
  console.error(error.message);
  process.exit(2);
}
