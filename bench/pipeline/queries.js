// The queries, each as Lanner's API and as SQL ask it, with the answer that the corpus expects.
import { expect } from 'vitest';
import { percentile } from '../figures.js';
import { USER } from './corpus.js';

const WARM_RUNS = 7;

const counting = (label, q, where, total) => ({
  label,
  expected: total,
  lanner: (lanner) => lanner.count(q),
  sql: async (sql) => (await sql.unsafe(`select count(*) from logs where ${where}`))[0].count,
});

/** `read` boils the records down to what can be expected of them. */
const listing = (label, q, where, read, expected) => ({
  label,
  expected,
  lanner: async (lanner) => read((await lanner.api('logs', { q })).records),
  sql: async (sql) =>
    read(await sql.unsafe(`select * from logs where ${where} order by time desc limit 100`)),
});

/** `seven` make the geometric mean. `others` fetch the records that two of them count, and ask for a percentile. */
export function queriesFor({ newest, errors, word, part, user, traceId, routes, durations }) {
  const isNear = (exact) => (found) => Math.abs(found - exact) <= exact * 0.005;
  const ofUser = [`user_id:${USER}`, `attributes @> '{"user_id": ${USER}}'`];
  const ofTrace = [`trace_id:${traceId}`, `trace_id = '${traceId}'`];
  const bodies = (records) => records.map(({ body }) => body);
  const length = (records) => records.length;
  const byValue = (groups) => Object.fromEntries(groups.map(({ value, count }) => [value, count]));
  return {
    seven: [
      listing('Newest 100', '', 'true', bodies, bodies(newest).reverse()),
      counting('Count of errors', 'level:error', 'severity >= 17', errors),
      counting(
        'Count of the word `failed`',
        'failed',
        "body ~* '(^|[^[:alnum:]])failed($|[^[:alnum:]])'",
        word,
      ),
      counting('Count of the substring `imeou`', '*imeou*', "body ilike '%imeou%'", part),
      counting(`Count of \`${ofUser[0]}\``, ...ofUser, user),
      counting('Count of one trace id', ...ofTrace, 1),
      {
        label: 'Count by `route`',
        expected: routes,
        lanner: async (lanner) => byValue((await lanner.api('count', { by: 'route' })).groups),
        sql: async (sql) =>
          byValue(await sql`select attributes ->> 'route' as value, count(*) from logs group by 1`),
      },
    ],
    others: [
      listing(`The records of \`${ofUser[0]}\``, ...ofUser, length, Math.min(100, user)),
      listing('The record of one trace id', ...ofTrace, length, 1),
      {
        label: 'p95 of `duration_ms` by `route`',
        expected: Object.fromEntries(
          Object.entries(durations).map(([route, all]) => [
            route,
            expect.toSatisfy(isNear(all.sort((a, b) => a - b)[Math.ceil(all.length * 0.95) - 1])),
          ]),
        ),
        async lanner(lanner) {
          const { rows } = await lanner.api('stats', { measure: 'p95(duration_ms)', by: 'route' });
          return Object.fromEntries(rows.map(({ by, values }) => [by.route, values['p95(duration_ms)']]));
        },
        sql: async (sql) =>
          byValue(
            await sql`select attributes ->> 'route' as value,
              percentile_disc(0.95) within group (order by (attributes -> 'duration_ms')::float8) as count from logs group by 1`,
          ),
      },
    ],
  };
}

/** The milliseconds of each query's first run, and the median of its later ones. `side` is `lanner` or `sql`. */
export async function timeQueries(queries, side, server, warmRuns = WARM_RUNS) {
  const time = async (query) => {
    const start = performance.now();
    const answer = await query[side](server);
    const ms = performance.now() - start;
    expect(answer, query.label).toEqual(query.expected);
    return ms;
  };
  const runs = queries.map(() => []);
  for (let round = 0; round <= warmRuns; round++)
    for (const [number, query] of queries.entries()) runs[number].push(await time(query));
  return runs.map(([first, ...later]) => ({ first, warm: percentile(later, 50) }));
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
