// Has a release write a small database and stream, and keeps them as a fixture that later releases must open.
//   node test/released/make.js NAME URL_OF_AN_EMPTY_POSTGRES [PATH_OF_LANNER_JS]
// It needs a pg_dump as new as that Postgres.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { COMMAND } from '../support/command.js';
import { fill, leaveWaiting, withLanner } from './fill.js';

const [name, databaseUrl, command = COMMAND] = process.argv.slice(2);
const data = mkdtempSync(join(tmpdir(), 'lanner-release-'));
const flags = ['--data', data, '--database-url', databaseUrl, '--roles'];

const answers = await withLanner(command, [...flags, 'receive,store,api'], fill);
await withLanner(command, [...flags, 'receive'], leaveWaiting);

const dump = execFileSync('pg_dump', ['--schema=lanner', '--inserts', '--no-owner', databaseUrl], {
  encoding: 'utf8',
});
const streamFolder = join(data, 'nats/jetstream');
const stream = readdirSync(streamFolder, { recursive: true })
  .filter((path) => statSync(join(streamFolder, path)).isFile())
  .map((path) => [path, readFileSync(join(streamFolder, path), 'base64')]);
// Lines with a backslash are for psql alone.
const fixture = { sql: dump.replace(/^(?:\\|--).*\n/gm, ''), stream: Object.fromEntries(stream), ...answers };
writeFileSync(new URL(`${name}.json.gz`, import.meta.url), gzipSync(JSON.stringify(fixture), { level: 9 }));
rmSync(data, { recursive: true });
