/** https://github.com/open-telemetry/opentelemetry-proto/blob/main/opentelemetry/proto/metrics/v1/metrics.proto */

import { type Field, KEY_VALUE, type Message, many, numbers, one, requestSchema } from './schema.ts';

const TIMES = [one(2, 'startTimeUnixNano', 'fixed64'), one(3, 'timeUnixNano', 'fixed64')];
const TOTALS = [one(4, 'count', 'fixed64'), one(5, 'sum', 'double')];
const TEMPORALITY = one(2, 'aggregationTemporality', 'enum');

const EXEMPLAR: Message = {
  fields: [
    one(2, 'timeUnixNano', 'fixed64'),
    one(3, 'asDouble', 'double'),
    one(4, 'spanId', 'spanId'),
    one(5, 'traceId', 'traceId'),
    one(6, 'asInt', 'sfixed64'),
    many(7, 'filteredAttributes', KEY_VALUE),
  ],
};

const NUMBER_POINT = [
  ...TIMES,
  one(4, 'asDouble', 'double'),
  many(5, 'exemplars', EXEMPLAR),
  one(6, 'asInt', 'sfixed64'),
  many(7, 'attributes', KEY_VALUE),
  one(8, 'flags', 'uint32'),
];

const HISTOGRAM_POINT = [
  ...TIMES,
  ...TOTALS,
  ...numbers(6, 'bucketCounts', 'fixed64'),
  ...numbers(7, 'explicitBounds', 'double'),
  many(8, 'exemplars', EXEMPLAR),
  many(9, 'attributes', KEY_VALUE),
  one(10, 'flags', 'uint32'),
  one(11, 'min', 'double'),
  one(12, 'max', 'double'),
];

const BUCKETS: Message = { fields: [one(1, 'offset', 'sint32'), ...numbers(2, 'bucketCounts', 'uint64')] };

const EXPONENTIAL_POINT = [
  many(1, 'attributes', KEY_VALUE),
  ...TIMES,
  ...TOTALS,
  one(6, 'scale', 'sint32'),
  one(7, 'zeroCount', 'fixed64'),
  one(8, 'positive', BUCKETS),
  one(9, 'negative', BUCKETS),
  one(10, 'flags', 'uint32'),
  many(11, 'exemplars', EXEMPLAR),
  one(12, 'min', 'double'),
  one(13, 'max', 'double'),
  one(14, 'zeroThreshold', 'double'),
];

const SUMMARY_POINT = [
  ...TIMES,
  ...TOTALS,
  many(6, 'quantileValues', { fields: [one(1, 'quantile', 'double'), one(2, 'value', 'double')] }),
  many(7, 'attributes', KEY_VALUE),
  one(8, 'flags', 'uint32'),
];

function kind(number: number, name: string, point: Field[], ...others: Field[]): Field {
  return one(number, name, { fields: [many(1, 'dataPoints', { fields: point }), ...others] });
}

/** The alternatives of a metric's data. Each holds its points in field 1. */
export const METRIC_KINDS = [
  kind(5, 'gauge', NUMBER_POINT),
  kind(7, 'sum', NUMBER_POINT, TEMPORALITY, one(3, 'isMonotonic', 'bool')),
  kind(9, 'histogram', HISTOGRAM_POINT, TEMPORALITY),
  kind(10, 'exponentialHistogram', EXPONENTIAL_POINT, TEMPORALITY),
  kind(11, 'summary', SUMMARY_POINT),
];

export const METRICS = requestSchema('Metrics', 'metrics', {
  fields: [
    one(1, 'name', 'string'),
    one(2, 'description', 'string'),
    one(3, 'unit', 'string'),
    ...METRIC_KINDS,
    many(12, 'metadata', KEY_VALUE),
  ],
});
