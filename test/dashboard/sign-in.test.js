// The login in a real browser, behind nginx with TLS and under a path.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { hasTools } from '../../hal-bridge/test/scope.js';
import { faultsWhenSettled, launchBrowser, messagesOn, Visit } from '../support/browser.js';
import { hasOpenssl, makeCertificates } from '../support/certificates.js';
import { Sandbox, until } from '../support/lanner.js';
import { logRecord, logsRequest } from '../support/otlp.js';
import { portThatStaysFree } from '../support/ports.js';
import { bearer, request, TOKEN_ENV, TOKENS } from '../support/request.js';

describe.skipIf(!hasOpenssl || !hasTools('nginx'))('behind a reverse proxy', () => {
  const sandbox = new Sandbox();
  let [browser, url, visit] = [];
  const send = (record) =>
    request(`${url}/v1/logs`, {
      method: 'POST',
      rejectUnauthorized: false,
      headers: { 'content-type': 'application/json', ...bearer(TOKENS.ingest) },
      body: JSON.stringify(logsRequest('shop', [record])),
    });

  beforeAll(async () => {
    const [cwd, port] = [sandbox.folder(), await portThatStaysFree()];
    url = `https://127.0.0.1:${port}/logs`;
    const lanner = await sandbox.up({ env: TOKEN_ENV, args: ['--public-url', url] });
    makeCertificates(cwd);
    mkdirSync(join(cwd, 'temp'));
    const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
      (kind) => `${kind}_temp_path temp;`,
    );
    writeFileSync(
      join(cwd, 'nginx.conf'),
      `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${temporary.join(' ')}
        server {
          listen 127.0.0.1:${port} ssl; ssl_certificate server.pem; ssl_certificate_key server.key;
          location /logs/ {
            proxy_pass ${lanner.url}/;
            proxy_http_version 1.1;
            proxy_set_header X-Forwarded-For $remote_addr;
            client_max_body_size 64m;
          }
        }
      }`,
    );
    sandbox.run('nginx', ['-p', cwd, '-c', 'nginx.conf', '-e', 'stderr']);
    await until(() => send(logRecord('first')).catch(() => undefined));
    await send(logRecord('', { 'checkpoint.name': 'model' }, { eventName: 'lanner.checkpoint' }));
    browser = await launchBrowser();
  });
  afterEach(() => visit.end());
  afterAll(async () => {
    await browser?.close();
    await sandbox.close();
  });

  test('a link signs in and leaves no trace of its token; the tail is live, and an admin may delete', async () => {
    visit = await Visit.begin(browser, url, { ignoreHTTPSErrors: true });
    const page = await visit.context.newPage();
    await page.goto(`${url}/#token=${TOKENS.admin}`);
    await expect.poll(() => messagesOn(page)).toEqual(['first']);
    await send(logRecord('second'));
    await expect.poll(async () => (await messagesOn(page)).sort()).toEqual(['first', 'second']);
    expect([page.url(), await page.evaluate(() => document.cookie)]).toEqual([`${url}/`, '']);
    expect(await visit.context.cookies()).toMatchObject([
      { httpOnly: true, secure: true, sameSite: 'Strict', path: '/logs/api/v1' },
    ]);
    await page.getByRole('link', { name: 'Checkpoints' }).click();
    expect(await page.getByRole('button', { name: 'Delete model' }).isEnabled()).toBe(true);
    expect(visit.faults).toEqual([]);
  });

  test('a shared address asks for a token and then shows its page; a reader cannot delete, and can sign out', async () => {
    visit = await Visit.begin(browser, url, { ignoreHTTPSErrors: true });
    visit.tolerate(/status of 40[13]/);
    const page = await visit.context.newPage();
    await page.goto(`${url}/checkpoints`);
    const enter = async (token) => {
      await page.getByLabel('Read or admin token').fill(token);
      await page.keyboard.press('Enter');
    };
    await enter(TOKENS.ingest);
    await page.getByText('This needs the read token.').waitFor();
    expect(await faultsWhenSettled(page)).toEqual([]);
    await enter(TOKENS.read);
    expect(await page.getByRole('button', { name: 'Delete model' }).isEnabled()).toBe(false);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Sign in to Lanner' }).waitFor();
    expect([await visit.context.cookies(), visit.faults]).toEqual([[], []]);
  });
});
