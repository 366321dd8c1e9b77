/** A setting as it was written in a variable or a file. */
export interface Written {
  /** Names the place in an error. */
  readonly origin: string;
  readonly text: string;
}

/** The settings that do not come from options, by their snake_case key. */
export type Outside = ReadonlyMap<string, Written>;

/** `queueSize`, `queue-size` and `QUEUE_SIZE` are all `queue_size`. */
export function keyOf(name: string): string {
  return name.replace(/(?<=[a-z])(?=[A-Z])|[- ]/g, '_').toLowerCase();
}

/** Editors on Windows save UTF-16, or UTF-8 with a byte-order mark. Older ones on a Mac end lines with CR alone. */
export function decodeSettings(bytes: Uint8Array): string {
  const littleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const bigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  const encoding = (littleEndian && 'utf-16le') || (bigEndian && 'utf-16be') || 'utf-8';
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, '\n');
}

// Each of these gives the value that an option would have, or else the text, for the error to show.

export function asWord(text: string): unknown {
  return text.toLowerCase();
}

export function asSwitch(text: string): unknown {
  if (/^(?:true|yes|on|1)$/i.test(text)) return true;
  return /^(?:false|no|off|0)$/i.test(text) ? false : text.toLowerCase();
}

export function asNumber(text: string): unknown {
  return /^\d+(?:_\d+)*$/.test(text) ? Number(text.replaceAll('_', '')) : text;
}

/** Items are parted by commas or spaces, except within quotes. */
export function asList(text: string): unknown {
  return text.match(/(?:"[^"]*"|'[^']*'|[^\s,])+/g) ?? [];
}
