// Under `console: 'always'` the calling thread prints, so that a record keeps its place among the program's own
// output and that of its child processes.

import { ByteReader } from '@lanner/protocol/protobuf';
import { isDisplayed } from '../../console/page.ts';
import type { Showing } from '../../console/screen.ts';
import { decodeRecord } from '../../export/decode-record.ts';
import type { Writer } from '../../export/writer.ts';
import { READER_PATIENCE_MS } from '../../limits.ts';
import type { Look } from '../../settings/look.ts';
import { ownConsole } from './own-console.ts';

export function echo(encoded: Writer, look: Look, service: string): Showing {
  try {
    const record = decodeRecord(new ByteReader(encoded.bytes), encoded.position);
    if (!isDisplayed(record, look)) return 'hidden';
    const streams = ownConsole(READER_PATIENCE_MS);
    streams.add(record, look, service);
    return streams.send() ? 'printed' : 'lost';
  } catch {
    // Only at the very end of the stack, and a call must not throw.
    return 'lost';
  }
}

export function echoStatus(text: string, look: Look): void {
  ownConsole(READER_PATIENCE_MS).status(text, look);
}
