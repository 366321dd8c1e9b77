// Reads bytes as `lanner import` does, and decodes what it would send with OpenTelemetry's own code.
import { Readable } from 'node:stream';
import { decodeRecords, toProtobuf } from '../../test/support/otlp.js';
import { Batcher } from '../src/import/batcher.ts';
import { unpacked } from '../src/import/gzip.ts';
import { readSource } from '../src/import/read-source.ts';
import { readingSettings } from '../src/import/settings.ts';
import { Tally } from '../src/import/tally.ts';

const WRITTEN_MS = Date.parse('2024-03-10T12:00:00Z');

function plain(value) {
  if (value.kvlistValue) return pairsOf(value.kvlistValue.values);
  if (value.arrayValue) return value.arrayValue.values.map(plain);
  if (value.intValue)
    return Number.isSafeInteger(Number(value.intValue)) ? Number(value.intValue) : BigInt(value.intValue);
  return value.stringValue ?? value.doubleValue ?? value.boolValue ?? null;
}

const pairsOf = (pairs) => Object.fromEntries(pairs.map(({ key, value }) => [key, plain(value)]));

/** Each record has only the members that it is given, with `time` to as many digits as it needs. */
export async function read(
  content,
  { path = 'app.log', chunkBytes = Infinity, firstChunkBytes = chunkBytes, notes = new Set(), ...flags } = {},
) {
  const bytes = Buffer.from(content);
  const chunks = bytes.length > 0 ? [bytes.subarray(0, firstChunkBytes)] : [];
  for (let start = firstChunkBytes; start < bytes.length; start += chunkBytes)
    chunks.push(bytes.subarray(start, start + chunkBytes));
  const sent = [];
  const add = ({ requests }) =>
    sent.push(
      ...(Array.isArray(requests) ? requests.map(({ text }) => toProtobuf(JSON.parse(text))) : [requests]),
    );
  const { service, ...settings } = readingSettings({ timezone: 'UTC', ...flags });
  await readSource(
    unpacked(Readable.from(chunks), () => {}),
    {
      ...settings,
      source: { path },
      writtenMs: () => WRITTEN_MS,
      sink: new Batcher({ add, room() {} }, new Tally(), { service, usualService: 'app', resource: {} }),
      notes,
      stopping: new AbortController().signal,
    },
  );
  return decodeRecords(Buffer.concat(sent)).map(({ resource, record }) => {
    const nanos = record.timeUnixNano;
    const fraction = nanos.slice(-9).replace(/0+$/, '');
    const own = pairsOf(resource.resource.attributes)['service.name'];
    const all = {
      time:
        nanos !== '0' &&
        new Date(Number(nanos.slice(0, -9)) * 1000).toISOString().slice(0, 19) + (fraction && `.${fraction}`),
      level:
        record.severityNumber &&
        ['trace', 'debug', 'info', 'warn', 'error', 'fatal'][(record.severityNumber - 1) >> 2],
      service: own !== 'app' && own,
      traceId: Buffer.from(record.traceId, 'base64').toString('hex'),
      spanId: Buffer.from(record.spanId, 'base64').toString('hex'),
    };
    return {
      ...Object.fromEntries(Object.entries(all).filter(([, value]) => value)),
      body: plain(record.body),
      ...pairsOf(record.attributes),
    };
  });
}
