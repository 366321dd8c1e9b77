export function newObjectStream(_take: (item: object) => void): object {
  throw new Error("lanner: winstonTransport() needs Node's streams, and there are none here");
}
