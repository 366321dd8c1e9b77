export function newObjectStream(_take: (item: object, entry: (...args: never[]) => void) => void): object {
  throw new Error("lanner: winstonTransport() needs Node's streams, and there are none here");
}
