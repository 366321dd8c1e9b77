// Commands with prerequisites. Each shows in the dashboard as a checkpoint.
// node examples/task-runner.js [-n] report [FOLDER]
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Runner } from 'lanner';

const files = [];

async function list({ args: [folder = '.'], log }) {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.isFile()) files.push({ path: join(folder, entry.name) });
  }
  log.info('listed the folder', { folder, files: files.length });
}

async function measure() {
  for (const file of files) file.bytes = (await stat(file.path)).size;
}

function report({ log }) {
  log.info('total size', { bytes: files.reduce((sum, { bytes }) => sum + bytes, 0) });
  const empty = files.filter(({ bytes }) => bytes === 0);
  for (const { path } of empty) log.warn('empty file', { path });
  // What a command returns is added to the exit status.
  return empty.length;
}

await new Runner('folder-report', { version: '1.0.0' })
  .addCmd('list', list, 'find the files in a folder')
  .addCmd('measure', measure, 'read their sizes', { prereqs: ['list'] })
  .addCmd('report', report, 'sum the sizes, and fail for each empty file', { prereqs: ['measure'] })
  .run();
