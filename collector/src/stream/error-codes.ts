import { NatsError } from 'nats';

/** https://github.com/nats-io/nats-server/blob/main/server/errors.json */
export const JETSTREAM = {
  noMessage: 10037,
  nameInUse: 10058,
  noStream: 10059,
  wrongLastSequence: 10071,
  keyInProcess: 10158,
};

export function hasCode(error: unknown, code: number): boolean {
  return error instanceof NatsError && error.api_error?.err_code === code;
}
