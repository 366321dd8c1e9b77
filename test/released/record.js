// Records what a release promises: its public names, and a data folder and local checkpoints that it wrote.
//   node test/released/record.js COMMIT PATH_OF_ITS_BUILT_CHECKOUT
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { CLEAN_ENV } from '../support/command.js';
import { fill, leaveWaiting, withLanner } from './fill.js';
import { packFolder } from './folder.js';
import { surfaceOf } from './surface.js';

const [commit, checkout] = process.argv.slice(2);
const command = resolve(checkout, 'dist/lanner.js');
const home = mkdtempSync(join(tmpdir(), 'lanner-release-'));
const hangsUp = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
await once(hangsUp.unref(), 'listening');
const nowhere = `http://127.0.0.1:${hangsUp.address().port}`;

// The target is down, so its ledger and backlog are in the folder too.
writeFileSync(join(home, 'lanner.toml'), `[forward.backend]\nurl = "${nowhere}"\n`);
const flags = ['--data', join(home, 'data'), '--config', join(home, 'lanner.toml')];
const surface = await withLanner(command, flags, async (send, get, url) => {
  writeFileSync(join(home, 'answers.json'), JSON.stringify(await fill(send, get)));
  return surfaceOf(resolve(checkout), url);
});
await withLanner(command, [...flags, '--roles', 'receive'], leaveWaiting);

const options = { endpoint: nowhere, checkpointPath: join(home, 'checkpoints') };
const saving = `new (require('lanner').Logger)('trainer', ${JSON.stringify(options)})
  .save('epoch 1/2', { loss: 0.25, when: new Date(5), ids: new Set([1n]) }, { status: 'DONE', note: 'für' })`;
await promisify(execFile)(process.execPath, ['-e', saving], { cwd: checkout, env: CLEAN_ENV });

const folder = new URL(`${commit}/`, import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('surface.txt', folder), `${surface.join('\n')}\n`);
// These name the machine, and Lanner writes them anew at each start.
const isWanted = (path) => !/(?:lock.\d+|\.log(?:\.old)?|postmaster\.opts|lanner\.toml)$/.test(path);
writeFileSync(new URL('home.br', folder), packFolder(home, isWanted));
rmSync(home, { recursive: true });
