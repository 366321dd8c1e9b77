import { logRecord, logsRequest } from './otlp.js';

/** 0 to `count` - 1, from `first` on. */
export const sequence = (count, first = 0) => Array.from({ length: count }, (_, offset) => first + offset);

/** A request whose records have these numbers as their bodies. */
export function numbered(service, numbers, attributes = {}) {
  return logsRequest(
    service,
    numbers.map((number) => logRecord(number, attributes)),
  );
}

/** The bodies of a service's records in rising order, once all that was acknowledged is stored. */
export async function storedNumbers(lanner, service) {
  await lanner.stored();
  return (await lanner.records(`service:${service}`)).map(({ body }) => body).sort((a, b) => a - b);
}
