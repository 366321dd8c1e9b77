import { Writable } from 'node:stream';

/** A writable stream of objects that hands each to `take` during the write, with the function that was called. */
export function newObjectStream(take: (item: object, entry: (...args: never[]) => void) => void): object {
  function write(item: object, _encoding: string, done: () => void): void {
    take(item, write);
    done();
  }
  return new Writable({ objectMode: true, write });
}
