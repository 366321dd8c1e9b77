// Records whose words and fields differ from their bytes, and the numbers of those that each query must find.
// The fixtures in test/released hold these records, so add new ones to the unit tests instead.
import { logRecord, logsRequest, nanosOf } from './otlp.js';

const SAMPLES = [
  ['\x1b[31mREFUSED\x1b[0m \x1b[36mpayments\x1b[0m card expired'],
  ['{"level":"error","msg":"save failed:\\ntimeout from db","user_id":42,"took":1.50}'],
  ['{"level":"info","msg":"caf\\u00e9 opened","user_id":7,"cart":{"items":[{"sku":"a1"}]}}'],
  ['level=warn msg="disk almost full" user_id=42 mount=/data'],
  ['file re\u0301sume\u0301.pdf uploaded'],
  ['sent 10\u00a0MB to C:\\temp\\new'],
  ['deployed', { resource: { labels: { service_name: 'cart' } }, state: '\x1b[32mready\x1b[0m' }],
  ['{"level":"error","msg":"retrying","user_id":42}', { user_id: 1 }, { severityNumber: 5 }],
];

export const SAMPLE_LEVELS = ['info', 'error', 'info', 'warn', 'info', 'info', 'info', 'debug'];

export const SAMPLE_QUERIES = {
  refused: [0],
  '"payments card expired"': [0],
  timeout: [1],
  café: [2],
  'cafe\u0301': [2],
  'r\u00e9sum\u00e9.pdf': [4],
  '"10 MB"': [5],
  new: [5],
  'state:ready': [6],
  'resource.labels.service_name:cart': [6],
  'user_id:42': [1, 3],
  'body.user_id:42': [1, 3, 7],
  'took:1.5': [1],
  'msg:"café opened"': [2],
  'cart.items.sku:a1': [2],
  'level:error': [1],
  'level:>=warn': [1, 3],
  'level:info': [0, 2, 4, 5, 6],
};

const record = ([body, attributes, fields], n) =>
  logRecord(body, { ...attributes, n }, { timeUnixNano: nanosOf(1_700_001_000_000 + n), ...fields });

/** Two services, so that one has a block in which a body gives a level, and the other has none. */
export function sampleRequests() {
  const records = SAMPLES.map(record);
  const isStructured = (n) => /^[{l]/.test(SAMPLES[n][0]);
  return [true, false].map((kind) =>
    logsRequest(
      kind ? 'sample-pods' : 'sample-tools',
      records.filter((_, n) => isStructured(n) === kind),
    ),
  );
}
