import { expect, test } from 'vitest';
import { tailStepReader } from '../src/api/tail-steps.ts';

const STREAM = [
  'retry: 1000\n: live\nid: 01\n\n',
  'event: skipped\ndata: {"count":7}\n\nevent: logs\ndata: [{"body":"id: 9\\n"}]\nid: 02\n\n',
  'event: skipped\ndata: {"count":1}\nid: 03\n\n',
].join('');

test('the steps are the same wherever the text is cut', () => {
  for (let cut = 0; cut <= STREAM.length; cut++) {
    const read = tailStepReader();
    expect([...read(STREAM.slice(0, cut)), ...read(STREAM.slice(cut))]).toEqual([
      { position: '01', skipped: 0, records: [] },
      { position: '02', skipped: 7, records: [{ body: 'id: 9\n' }] },
      { position: '03', skipped: 1, records: [] },
    ]);
  }
});

test('a step that is cut off before its id gives nothing, since it will be sent again', () => {
  const steps = tailStepReader()(STREAM.slice(0, STREAM.indexOf('id: 02') + 5));
  expect(steps.map(({ position }) => position)).toEqual(['01']);
});
