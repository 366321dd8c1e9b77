/** OTLP/JSON goes to Lanner as it is. It is only counted, and cut or renamed where it has to be. */

import { type Fields, isObject, stringifyJson } from '@lanner/collector/formats';
import { memberOf, SIGNAL_NAMES, SIGNALS, type Signal } from '@lanner/protocol/otlp';

/** A request that is longer goes in parts of this many records. Lanner takes 64 MiB. */
const MAX_WHOLE_LENGTH = 8_000_000;
const PART_RECORDS = 500;

export interface OtlpPart {
  signal: Signal;
  text: string;
  /** One for each record: its time in milliseconds, if it has one. */
  times: (number | undefined)[];
}

function listIn(object: Fields, name: string): Fields[] {
  const list = memberOf(object, name);
  return Array.isArray(list) ? list.filter(isObject) : [];
}

function timeOf(record: Fields): number | undefined {
  const [nanos] = ['timeUnixNano', 'observedTimeUnixNano', 'startTimeUnixNano']
    .map((name) => String(memberOf(record, name) ?? 0))
    .filter((text) => Number(text) > 0);
  return nanos === undefined
    ? undefined
    : Number(/^\d+$/.test(nanos) ? nanos.slice(0, -6) : Math.floor(Number(nanos) / 1e6));
}

/** OTLP counts a metric by its data points, which are under the name of its type. */
function timesOf(item: Fields): (number | undefined)[] {
  const data = Object.values(item)
    .filter(isObject)
    .find((inner) => memberOf(inner, 'dataPoints'));
  return (data ? listIn(data, 'dataPoints') : [item]).map(timeOf);
}

/** A request is of one signal, but a file that was put together by hand may have several in one object. */
export function partsOf(text: string, request: Fields, service: string | undefined): OtlpPart[] {
  const signals = SIGNAL_NAMES.filter((signal) => memberOf(request, SIGNALS[signal].schema.names.resources));
  return signals.flatMap((signal) => partsOfSignal(signal, text, request, service));
}

function partsOfSignal(
  signal: Signal,
  text: string,
  request: Fields,
  service: string | undefined,
): OtlpPart[] {
  const { names } = SIGNALS[signal].schema;
  const scopes = listIn(request, names.resources).flatMap((group) =>
    listIn(group, names.scopes).map((scope) => ({ group, scope })),
  );
  if (text.length <= MAX_WHOLE_LENGTH && !service)
    return [
      { signal, text, times: scopes.flatMap(({ scope }) => listIn(scope, names.items).flatMap(timesOf)) },
    ];
  return scopes.flatMap(({ group, scope }) => {
    const all = listIn(scope, names.items);
    const resource = isObject(group.resource) ? group.resource : {};
    // Of a key that is there twice, the last wins.
    const named = service ? [{ key: 'service.name', value: { stringValue: service } }] : [];
    const origin = {
      resource: { ...resource, attributes: [...listIn(resource, 'attributes'), ...named] },
      schemaUrl: memberOf(group, 'schemaUrl'),
    };
    return Array.from({ length: Math.ceil(all.length / PART_RECORDS) }, (_, number) => {
      const items = all.slice(number * PART_RECORDS, (number + 1) * PART_RECORDS);
      const groups = [{ scope: scope.scope, schemaUrl: memberOf(scope, 'schemaUrl'), [names.items]: items }];
      return {
        signal,
        text: stringifyJson({ [names.resources]: [{ ...origin, [names.scopes]: groups }] }),
        times: items.flatMap(timesOf),
      };
    });
  });
}
