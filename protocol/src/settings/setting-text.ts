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
  return new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, '\n');
}

function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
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

/** Items are separated by commas or spaces, except within quotes. */
export function asList(text: string): unknown {
  return text.match(/(?:"[^"]*"|'[^']*'|[^\s,])+/g) ?? [];
}
