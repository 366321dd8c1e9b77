import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../test/support/lanner.js';
import { runTasks } from '../src/index.ts';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('a task that does not exist is refused, and not passed over as done', async () => {
  await expect(
    runTasks(['pign'], { emulate: true, stopping: new AbortController().signal }),
  ).rejects.toMatchObject({
    code: 'invalid',
    message: expect.stringMatching(/one of ping, .* but is "pign"/),
  });
});

test('flash looks for the board with the serial number, and takes no other', async () => {
  const library = JSON.stringify(pathToFileURL(join(ROOT, 'dist/hal/index.js')));
  const code = `import { runTasks } from ${library};
    await runTasks(['flash'], { serialNumber: 'absent', stopping: new AbortController().signal });`;
  const program = sandbox.run(process.execPath, ['--input-type=module', '--eval', code]);
  await program.exited;
  expect(program.output).toContain('No board has the serial number absent.');
});
