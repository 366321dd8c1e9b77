/** The records meant for one block, as places in a buffer of protobuf. Parallel arrays spare an object each. */
export class RecordList {
  readonly service: string;
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  readonly positions: number[] = [];
  readonly indexes: number[] = [];
  readonly arrivalsMs: number[] = [];
  /** Records that follow each other with the same resource or scope share one object. */
  readonly resources: Buffer[] = [];
  readonly scopes: Buffer[] = [];
  bytes = 0;

  constructor(service: string) {
    this.service = service;
  }

  get length(): number {
    return this.starts.length;
  }

  add(start: number, end: number, index: number, from: Provenance): void {
    this.starts.push(start);
    this.ends.push(end);
    this.indexes.push(index);
    this.positions.push(from.position);
    this.arrivalsMs.push(from.arrivedMs);
    this.resources.push(from.resource);
    this.scopes.push(from.scope);
    this.bytes += end - start;
  }
}

/** What a run of records has in common. */
export interface Provenance {
  position: number;
  arrivedMs: number;
  resource: Buffer;
  scope: Buffer;
}
