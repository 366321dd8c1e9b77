import { toText } from '../record/json.ts';
import { KIND_KEY, TAG_KEY } from '../record/keys.ts';
import type { LogRecord } from '../record/log-record.ts';
import { severityText } from '../record/severity.ts';
import type { Writer, WrittenRecord } from '../record/writer.ts';
import type { Look } from '../settings/look.ts';
import { isWritten, Page } from './page.ts';

/** Takes a logger's records on the calling thread, besides its sink. It never throws. */
export interface Output {
  write(record: LogRecord, look: Look, service: string): void;
  /** Gives false if records are still held, or were lost. */
  flush(): boolean | Promise<boolean>;
  close(): unknown;
}

/** Shields the logger from a writer that throws, rejects or logs. */
export function writerOutput(writer: Writer, say: (warning: string) => void): Output {
  const page = new Page();
  let isWriting = false;
  let hasComplained = false;

  async function attempt(action: () => unknown): Promise<boolean> {
    try {
      await action();
      return true;
    } catch (error) {
      if (!hasComplained) say(`a writer failed${error instanceof Error ? `: ${error.message}` : ''}`);
      hasComplained = true;
      return false;
    }
  }

  return {
    write(record, look, service) {
      if (isWriting || !isWritten(record, look)) return;
      isWriting = true;
      void attempt(() => writer.write(toWritten(record, service), page.add(record, look, service)));
      isWriting = false;
    },
    flush: () => attempt(() => writer.flush?.()),
    close: () => attempt(() => writer.close?.()),
  };
}

function toWritten(record: LogRecord, service: string): WrittenRecord {
  const { timeUnixNano, severity, body, attributes, traceId, spanId } = record;
  const text = (key: string) => (attributes[key] === undefined ? undefined : toText(attributes[key]));
  return {
    time: new Date(Number(timeUnixNano / 1_000_000n)),
    service,
    level: severityText(severity).toLowerCase(),
    kind: text(KIND_KEY),
    tag: text(TAG_KEY),
    body: toText(body),
    attributes: { ...attributes },
    traceId,
    spanId,
  };
}
