import { addressOf, type Collector, type Log } from '@lanner/collector';
import { exposureOf } from '../settings/exposure.ts';
import type { ResolvedSettings } from '../settings/resolve.ts';
import { VERSION } from '../system/package-files.ts';
import { printable, styled } from '../system/terminal.ts';

const SHORT_TOKEN = 16;

/** Says where the running instance is, and opens it in a browser when a person is at the terminal. */
export async function welcome(
  { endpoints, madeTokens }: Collector,
  settings: ResolvedSettings,
  log: Log,
): Promise<void> {
  const { stdout } = process;
  const hasDashboard = settings.roles.includes('api');
  const page = settings.publicUrl ?? endpoints.dashboard;
  const linkWith = (token: string | undefined) => hasDashboard && token && `${page}/#token=${token}`;
  const rows = [
    [
      hasDashboard ? 'Dashboard' : 'Health',
      hasDashboard ? endpoints.dashboard : `${endpoints.dashboard}/readyz`,
    ],
    ['OTLP/HTTP', settings.roles.includes('receive') && (endpoints.otlpHttp ?? endpoints.dashboard)],
    ['OTLP/gRPC', endpoints.otlpGrpc],
    ...settings.targets.map((target) => ['Forward', settings.roles.includes('forward') && addressOf(target)]),
    ['Public', hasDashboard && settings.publicUrl],
    ['Sign in', linkWith(madeTokens.admin)],
    ['Read only', linkWith(madeTokens.read)],
    ['Senders', madeTokens.ingest && `Authorization: Bearer ${madeTokens.ingest}`],
    ['Data', !(settings.databaseUrl && settings.natsUrl) && settings.data],
  ].flatMap(([label, value]) =>
    value ? `  ${String(label).padEnd(11)}${styled('cyan', printable(value), stdout)}\n` : [],
  );
  stdout.write(
    `\n${styled('bold', `Lanner ${VERSION} is ready.`, stdout)} Stop it with Ctrl-C.\n\n${rows.join('')}\n`,
  );

  const { isOpenToNetwork, tls, tokens } = exposureOf(settings);
  if (isOpenToNetwork && !tls && !page.startsWith('https:'))
    log.warn(
      'Tokens and logs cross the network unencrypted. Give --tls-cert and --tls-key, or use a proxy with TLS.',
    );
  if (isOpenToNetwork && Object.values(tokens).some((token) => token && token.length < SHORT_TOKEN))
    log.warn(
      `A token has fewer than ${SHORT_TOKEN} characters, and could be guessed. "openssl rand -hex 24" makes one.`,
    );
  if (!hasDashboard || !(settings.autoOpen ?? stdout.isTTY) || process.env.CI) return;
  const { default: open } = await import('open');
  // With no browser to be had, the address above is all that is needed.
  await open(page).then(
    (opener) => opener.on('error', () => {}),
    () => {},
  );
}
