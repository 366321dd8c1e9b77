import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Log } from '@lanner/collector';
import type { Settings } from '../settings/definitions.ts';
import { FULL_BYTES, hasFree } from './disk.ts';
import {
  type EmbeddedServer,
  freePort,
  LOOPBACK_ADDRESS,
  newPassword,
  privateFolder,
} from './embedded-server.ts';
import { findNatsServer } from './nats-binary.ts';
import { ServerProcess } from './server-process.ts';

/**
 * After one failed write, NATS 2.14 leaves the stream's publishers without an answer until it is restarted, even
 * once there is room again. Earlier versions turn JetStream off. On a full disk it may not get to log either.
 */
const WRITE_FAULT =
  /\[ERR] JetStream (?:failed to store|stream .* critical write|out of ).*?([^:\s][^:\n]*)$/m;

/** https://docs.nats.io/running-a-nats-service/configuration */
function configuration(port: number, password: string): string {
  return `# Written by Lanner at each start.
listen: "${LOOPBACK_ADDRESS}:${port}"
max_payload: 8MB
authorization { user: "lanner", password: "${password}" }
jetstream {
  store_dir: "."
  # A message is confirmed only once it is on the disk.
  sync_interval: always
  # The stream has its own limit. The default here is a share of the free space, and fails on a crowded disk.
  max_file_store: 1024TB
}
`;
}

export async function startNats(
  { data: dataFolder, natsMirror }: Pick<Settings, 'data' | 'natsMirror'>,
  log: Log,
  signal: AbortSignal,
): Promise<EmbeddedServer> {
  const program = await findNatsServer(dataFolder, log, signal, natsMirror);
  const folder = privateFolder(dataFolder, 'nats');
  const port = await freePort();
  const password = newPassword();
  const url = `nats://lanner:${password}@${LOOPBACK_ADDRESS}:${port}`;
  const server = await ServerProcess.start(
    {
      name: 'NATS',
      folder,
      // The password is in the file, because any user can read a command line.
      command: {
        program,
        args: ['--config', 'nats.conf'],
        cwd: folder,
        env: { SYSTEMROOT: process.env.SYSTEMROOT },
      },
      prepare: () => {
        writeFileSync(join(folder, 'nats.conf'), configuration(port, password), { mode: 0o600 });
        writeFileSync(join(folder, 'url'), url, { mode: 0o600 });
      },
      isReady: (_, output) => output.all().includes('Server is ready'),
      findFault: (output) =>
        hasFree(folder, FULL_BYTES) ? WRITE_FAULT.exec(output.news())?.[1] : 'the disk is full',
      mayPass: (output) => /address already in use|one usage of each socket address/.test(output),
    },
    log,
    signal,
  );
  return { url, process: server };
}
