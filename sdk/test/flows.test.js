import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Logger } from '../dist/index.js';
import { startCollector } from './fixtures/collector.js';
import { startLogging } from './fixtures/program.js';

const testLogger = () => new Logger('app', { mode: 'ut', format: 'none' });

test('context gives the result, and restores the tag even after a throw', () => {
  const [log, other] = [testLogger(), testLogger()];
  log.tag('training');
  const result = log.context({ tag: 'validation', fold: 1 }, () => {
    log.child({ id: 7 }).info('val loss', { loss: 0.41 });
    log.context({ fold: 2 }, () => log.info('nested'));
    other.info('apart');
    return 5;
  });
  expect(() => log.context('failing', () => JSON.parse('{'))).toThrow(SyntaxError);
  log.info('restored');
  log.tag();
  log.info('none');
  expect([result, other.utLines]).toEqual([5, ['apart']]);
  expect(log.utLines).toEqual([
    '[validation] val loss id=7 fold=1 loss=0.41',
    '[validation] nested fold=2',
    '[training] restored',
    'none',
  ]);
});

test('flows that interleave keep their own tags', async () => {
  const log = testLogger();
  const work = async (name) => {
    await setImmediate();
    log.info(name);
    log.tag(`${name}2`);
    await setImmediate();
    log.info(name);
  };
  await Promise.all(['a', 'b'].map((name) => log.context(name, () => work(name))));
  log.info('outside');
  expect(log.utLines).toEqual(['[a] a', '[b] b', '[a2] a', '[b2] b', 'outside']);
});

test('the collector gets the severity, kind and tag of each line', async () => {
  const collector = await startCollector();
  const code = `log.tag('t'); await new Promise(setImmediate); log.setVerbose(false);
    log.divider('d'); log.bug('b'); log.debug1('g'); log.output(3, 'o'); log.json({ a: 1 }, 'j'); log.hex('A', 'h');`;
  await startLogging(collector, code).ended;
  const of = (kind, more) => ({ 'lanner.tag': 't', 'lanner.kind': kind, ...more });
  expect(collector.records.map(({ severity, body, attributes }) => [...severity, body, attributes])).toEqual([
    [9, 'INFO', 'd', of('divider')],
    [17, 'ERROR', 'b', of('bug')],
    [7, 'DEBUG', 'g', of('debug1')],
    [9, 'INFO', 'o', of('output', { 'lanner.line_number': 3n })],
    [9, 'INFO', 'j', of('json', { 'lanner.json': { a: 1n } })],
    [9, 'INFO', 'h', of('hex', { 'lanner.bytes': Uint8Array.of(65) })],
  ]);
});
