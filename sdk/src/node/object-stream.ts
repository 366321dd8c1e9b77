import { Writable } from 'node:stream';

/** A writable stream of objects that hands each to `take` during the write. */
export function newObjectStream(take: (item: object) => void): object {
  return new Writable({
    objectMode: true,
    write(item: object, _encoding, done) {
      take(item);
      done();
    },
  });
}
