import { expect, test } from 'vitest';
import { eventStepReader } from '../src/api/event-steps.ts';

const STREAM =
  'retry: 1000\n: live\nid: 1\n\n' +
  'event: skipped\ndata: {"count":3}\n\nevent: logs\ndata: [{"body":"id: 9"}]\nid: 2\n\n' +
  'event: logs\ndata: [{"body":"never finished"}]\n';

test('a stream that is cut anywhere gives the same steps, and none whose id has not come', () => {
  const events = [
    ['skipped', '{"count":3}'],
    ['logs', '[{"body":"id: 9"}]'],
  ];
  for (let cut = 0; cut <= STREAM.length; cut++) {
    const stepsIn = eventStepReader();
    expect([...stepsIn(STREAM.slice(0, cut)), ...stepsIn(STREAM.slice(cut))]).toEqual([
      { events: [], id: '1' },
      { events, id: '2' },
    ]);
  }
});
