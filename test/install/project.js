import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/lanner.js';

/** Runs a program to its end, and gives its output. A failure throws, with that output. */
export async function succeed(sandbox, command, args, options) {
  const program = sandbox.run(command, args, options);
  const status = await program.exited;
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} ended with ${status}:\n${program.output}`);
  return program.output;
}

/** What a clone would hold if the work tree were committed now: a repository with nothing installed or built. */
export async function freshClone(sandbox, folder) {
  const listing = await succeed(
    sandbox,
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard'],
    { cwd: ROOT },
  );
  for (const file of listing.split('\0').filter(Boolean)) {
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  }
  const author = [
    '-c',
    'user.name=Lanner',
    '-c',
    'user.email=lanner@example.invalid',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const args of [['init'], ['add', '--all'], [...author, 'commit', '--message', 'Snapshot']]) {
    await succeed(sandbox, 'git', args, { cwd: folder });
  }
  return folder;
}
