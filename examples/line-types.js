// A tour of every line type: node examples/line-types.js
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDuration, formatNumber, Logger } from 'lanner';

const log = new Logger('line-types', { console: 'always', level: 'trace', redact: ['user.password'] });
log.header({ description: 'A tour of every line type', date: true });

log.start('Levels');
log.trace('the finest detail');
log.debug('detail');
log.debug1('debugging, in brief');
log.debug2('debugging, at length');
log.debug3('debugging, in full');
log.info('signed in', { user: { id: 42, password: 'never shown' } });
log.warn('the disk is nearly full', { free_pct: 4 });
log.error('payment failed', { order: 7 });
log.fatal('the database is gone');
log.exception('cannot ship', new RangeError('no such street'));

log.divider('Outcomes');
log.line('an ordinary line');
log.highlight('a line that stands out');
log.ok('the tests pass');
log.success('deployed');
log.err('a test fails');
log.bug('this should never happen');
log.dbg('a short name for debug');
log.check(2 + 2 === 4, 'arithmetic holds');
log.checkAll(false, 'all ports are free', ['80 is taken', '443 is taken']);

log.divider('Blocks');
log.raw('a line with no time or prefix');
log.output(21, 'a line of another program');
log.numOutput(['its first line', 'its second line']);
log.json({ sizes: ['S', 'M'] }, 'a value');
log.hex('Lanner speaks OTLP.', 'some bytes');
log.traceback('how we got here');
log.fullDts();

log.divider('Groups');
await log.context('checkout', async () => {
  await sleep(1);
  log.info('a tag follows its async flow');
});
const billing = log.child({ region: 'eu' });
billing.setContext('billing');
billing.info('a context stays with its logger');
log.fileOnly.info('this one is in the dashboard, but not on the console');

log.divider('Progress');
const timer = log.timer('The work');
const steps = log.steps(1000, 'rows copied');
for (let row = 0; row < 2000; row++) steps.inc();
for (let dot = 0; dot < 30; dot++) log.dot();

const bar = log.progress(20, { description: 'Uploading', width: 30 });
for (let part = 0; part < 20; part++) {
  await sleep(20);
  bar.inc();
}
const ball = log.observeSet({ x: 0, y: 0 });
for (let x = 1; x <= 10; x++) {
  await sleep(30);
  ball.set({ x, y: 2 * x });
}
await log.flush();
log.observe('temperature', 20).set(21.5);
await log.flush();
log.info(`${formatNumber(steps.count)} rows in ${formatDuration(timer.stop())}`);

log.divider('Formats');
for (const format of ['prefix', 'none', 'clock', 'columns', 'brackets', 'labels', 'json']) {
  log.setFormat(format);
  log.ok(`the format ${format}`);
}
