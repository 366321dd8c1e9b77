/** Which versions of NATS Lanner works with. */

/** Earlier ones cannot be told to sync each message. */
const OLDEST = '2.10';

/** Before it, a full stream may take one more message by deleting its oldest. https://github.com/nats-io/nats-server/issues/4771 */
const SOUND_SERVER = '2.10.5';

/** Before it, a cluster keeps the key of a message that it has refused. `publishMessage` makes up for that. */
const SOUND_CLUSTER = '2.12';

const NEEDED = `Lanner needs ${SOUND_SERVER} or later for one server, and ${SOUND_CLUSTER} or later for a cluster`;

function isBefore(version: string, bound: string): boolean {
  return version.localeCompare(bound, 'en', { numeric: true }) < 0;
}

export function isSoundNatsServer(version: string): boolean {
  return !isBefore(version, SOUND_SERVER);
}

/** Completes "NATS …". */
export function whyTooOld(version: string): string | undefined {
  return isBefore(version, OLDEST) ? `is version ${version}. ${NEEDED}` : undefined;
}

/** These are only warnings, because such a server may be in use already. */
export function warningAbout({
  version,
  cluster,
}: {
  version: string;
  cluster?: string;
}): string | undefined {
  if (!isSoundNatsServer(version))
    return `NATS is version ${version}, which can lose acknowledged records when the stream is full. ${NEEDED}.`;
  if (!cluster || !isBefore(version, SOUND_CLUSTER)) return undefined;
  return (
    `The NATS cluster runs version ${version}. ${NEEDED}. An older cluster can mistake the retry of a refused ` +
    'request for a repeat. Lanner works around that, but upgrade the cluster.'
  );
}
