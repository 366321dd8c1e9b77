// The SDK's browser build, in a real browser and against the real Lanner.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { ROOT, Sandbox } from '../support/lanner.js';

const sandbox = new Sandbox();
let lanner;
let browser;
let site;
let script;
/** Answers for the site's own `/v1/logs`, which passes on to Lanner what it has no status for. */
let gateway;

beforeAll(async () => {
  lanner = await sandbox.up();
  const contents = `import { Logger } from '@lanner/sdk';
    import { LannerLogRecordProcessor } from '@lanner/sdk/otel';
    import { LoggerProvider } from '@opentelemetry/sdk-logs';
    Object.assign(globalThis, { Logger, LannerLogRecordProcessor, LoggerProvider });`;
  script = (await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, write: false })).outputFiles[0]
    .text;
  site = createServer(serve);
  await once(site.listen(0, '127.0.0.1'), 'listening');
  browser = await launchBrowser();
});
afterAll(async () => {
  await browser?.close();
  site?.close();
  await sandbox.close();
});

async function serve(request, response) {
  if (request.url === '/app.js')
    return response.setHeader('content-type', 'text/javascript; charset=utf-8').end(script);
  if (request.url.startsWith('/api/'))
    return response.end(await (await fetch(lanner.url + request.url)).text());
  if (request.method === 'GET')
    return response.setHeader('content-type', 'text/html').end('<script src="/app.js"></script>');
  const body = String(Buffer.concat(await request.toArray()));
  const status = gateway(body, request.headers['idempotency-key']) ?? (await lanner.post(body)).status;
  return response.writeHead(status).end();
}

async function open() {
  const context = await browser.newContext();
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const printed = [];
  page.on(
    'console',
    (message) => /^Failed to load/.test(message.text()) || printed.push(message.text().replace(/^%s /, '')),
  );
  page.on('pageerror', (error) => printed.push(`Uncaught ${error}`));
  await page.goto(`http://127.0.0.1:${site.address().port}/`);
  return { page, printed };
}

test('a Logger sends across origins, in order, with snapshots', async () => {
  const { page } = await open();
  const result = await page.evaluate(async (endpoint) => {
    const log = new Logger('page', { endpoint });
    const cart = { items: [1] };
    log.child({ user: 7 }).error('failed', new RangeError('no'), { cart, huge: 1e300 });
    cart.items.push(2);
    for (let i = 0; i < 1000; i++) log.info(i);
    return [await log.flush(60_000), log.stats()];
  }, lanner.otlpHttp);
  expect(result).toMatchObject([true, { recordsLogged: 1001 }]);
  await expect.poll(() => lanner.count('service:page')).toBe(1001);
  const [first, ...rest] = await lanner.records('service:page');
  expect(first).toMatchObject({
    level: 'error',
    attributes: { user: 7, cart: { items: [1] }, huge: '1e+300', 'exception.type': 'RangeError' },
    resource: { 'telemetry.sdk.language': 'webjs' },
  });
  expect(rest.map(({ body }) => Number(body))).toEqual([...Array(1000).keys()]);
});

test('leaving the page sends what waits, and what its own handler logs', async () => {
  const { page } = await open();
  await page.evaluate((endpoint) => {
    const log = new Logger('leaving', { endpoint });
    // With no timer, only leaving can send.
    globalThis.setTimeout = () => 1;
    addEventListener('pagehide', () => log.info('bye'));
    log.info('last');
  }, lanner.otlpHttp);
  await page.goto('about:blank');
  await expect.poll(() => lanner.bodiesOf('leaving')).toEqual(['last', 'bye']);
});

test('an outage prints each record once, and delivers it afterwards under the same key', async () => {
  const { page, printed } = await open();
  const keys = new Set();
  let status = 503;
  gateway = (body, key) => {
    if (body.includes('first')) keys.add(key);
    return status;
  };
  const isFlushed = await page.evaluate(() => {
    globalThis.log = new Logger('outage', { endpoint: location.origin, format: 'prefix' });
    log.warn('first', { n: 1 });
    return log.flush(60_000);
  });
  await page.evaluate(() => log.info('second'));
  status = undefined;
  await expect.poll(() => printed.at(-1)).toContain('is taking records again');
  expect(printed.slice(0, -1)).toEqual([
    expect.stringMatching(/^lanner: .* printing records here instead$/),
    'WARN first n=1',
    '     second',
  ]);
  await expect.poll(() => lanner.bodiesOf('outage')).toEqual(['first', 'second']);
  expect([isFlushed, keys.size]).toEqual([true, 1]);
});

test('413 splits a batch, a refusal is printed, and a full queue drops or raises', async () => {
  const { page, printed } = await open();
  gateway = (body) => (body.includes('too-big') ? 413 : undefined);
  const [stats, raised, blocked] = await page.evaluate(async () => {
    const options = { endpoint: location.origin, format: 'none', queueSize: 3 };
    const failureOf = (action) =>
      Promise.resolve()
        .then(action)
        .catch(({ code }) => code);
    const log = new Logger('split', options);
    for (const body of ['oldest', 'a', 'too-big', 'b']) log.info(body);
    await log.shutdown(60_000);
    log.info('late');
    const strict = new Logger('strict', { ...options, overflow: 'raise' });
    return [
      log.stats(),
      await failureOf(() => [1, 2, 3, 4].map((n) => strict.info(n))),
      await failureOf(() => new Logger('app', { overflow: 'block' })),
    ];
  });
  expect(stats).toMatchObject({ recordsDelivered: 2, recordsRejected: 1, recordsDropped: 2, queueSize: 0 });
  expect([raised, blocked]).toEqual(['LANNER_QUEUE_FULL', 'LANNER_INVALID_OPTION']);
  expect(printed.filter((line) => !line.endsWith('is taking records again'))).toEqual([
    expect.stringContaining('queue is full'),
    expect.stringContaining('413'),
    'too-big',
  ]);
  await expect.poll(() => lanner.bodiesOf('split')).toEqual(['a', 'b']);
});

test('a checkpoint survives a reload, reaches Lanner later, and loads from it elsewhere', async () => {
  const { page } = await open();
  gateway = () => 401;
  await page.evaluate(() => {
    const log = new Logger('wizard', { endpoint: location.origin });
    log.save('step', { seen: new Set([1]) });
    return log.flush(60_000);
  });
  await page.reload();
  gateway = () => undefined;
  const resume = async () => {
    const log = new Logger('wizard', { endpoint: location.origin });
    await log.flush(60_000);
    return [log.checkpoints(), (await log.load('step')).seen.has(1)];
  };
  expect(await page.evaluate(resume)).toEqual([['step'], true]);
  await lanner.stored();
  expect(await (await open()).page.evaluate(resume)).toEqual([[], true]);
});

test("a published page with no endpoint prints, and sends nothing to its visitor's machine", async () => {
  const { page, printed } = await open();
  const requested = [];
  // Every request is answered here, so none leaves the browser.
  await page.route('**/*', (route) => {
    requested.push(route.request().url());
    return route.fulfill({ contentType: 'text/html', body: '' });
  });
  await page.goto('http://shop.test/');
  await page.addScriptTag({ content: script });
  await page.evaluate(() => {
    const log = new Logger('shop', { format: 'none' });
    log.info('a');
    return log.flush(60_000);
  });
  expect(printed).toEqual([expect.stringContaining('"endpoint" is not set'), 'a']);
  expect(requested.filter((url) => !url.startsWith('http://shop.test/'))).toEqual([]);
});

test('the processor, a web worker and the test modes work too', async () => {
  const { page } = await open();
  const lines = await page.evaluate(async (endpoint) => {
    const provider = new LoggerProvider({ processors: [new LannerLogRecordProcessor({ endpoint })] });
    provider.getLogger('web-lib').emit({ body: { a: [1] }, eventName: 'clicked' });
    await provider.shutdown();
    const source = `importScripts('${location.origin}/app.js');
      const log = new Logger('web-worker', { endpoint: '${endpoint}' });
      log.save('step', 1);
      log.load('step').then((step) => log.info(step));`;
    globalThis.worker = new Worker(URL.createObjectURL(new Blob([source])));
    const log = new Logger('app', { mode: 'ut' });
    log.setFormat('prefix');
    log.error('a', { b: 1 });
    return log.utLines;
  }, lanner.otlpHttp);
  expect(lines).toEqual(['ERR  a b=1']);
  await expect.poll(() => lanner.bodiesOf('web-worker')).toEqual(['1']);
  expect(await lanner.records('scope:web-lib')).toMatchObject([{ body: { a: [1] }, eventName: 'clicked' }]);
});
