/** The flags that `import` and `run` share. */

import {
  type CalendarSettings,
  DATE_ORDERS,
  DECIMAL_MARKS,
  type DecimalMark,
  LinePattern,
  PatternError,
  type Zone,
  zoneNamed,
} from '@lanner/collector/formats';
import type { ConnectionFlags } from '../client/connection.ts';
import { type Kind, oneOf, read } from '../settings/kinds.ts';
import { UsageError } from '../settings/usage-error.ts';

export interface ReadingFlags extends ConnectionFlags {
  service?: string;
  timezone?: string;
  year?: string;
  dateOrder?: string;
  encoding?: string;
  pattern?: string;
  decimal?: string;
}

export interface ReadingSettings {
  service: string | undefined;
  encoding: string | undefined;
  calendar: Omit<CalendarSettings, 'writtenMs'>;
  pattern: LinePattern | undefined;
  decimal: DecimalMark | undefined;
}

const ZONE: Kind<Zone> = {
  expected: 'a zone such as UTC, Europe/Berlin or +05:30',
  parse: (text) => zoneNamed(text.toLowerCase() === 'local' ? undefined : text),
};

const YEAR: Kind<number> = {
  expected: 'a year from 1970 on',
  parse: (text) => (/^(?:19[7-9]|2[0-4]\d)\d$/.test(text) ? Number(text) : undefined),
};

const ENCODING: Kind<string> = {
  expected: 'an encoding such as windows-1251, shift_jis or gbk',
  parse(text) {
    try {
      return new TextDecoder(text).encoding;
    } catch {
      return undefined;
    }
  },
};

export function readingSettings(flags: ReadingFlags): ReadingSettings {
  return {
    service: read({ expected: 'a name', parse: (text) => text || undefined }, flags.service, '--service'),
    encoding: read(ENCODING, flags.encoding, '--encoding'),
    pattern: flags.pattern === undefined ? undefined : patternOf(flags.pattern),
    decimal: read(oneOf(DECIMAL_MARKS), flags.decimal, '--decimal'),
    calendar: {
      zone: read(ZONE, flags.timezone ?? 'local', '--timezone'),
      year: read(YEAR, flags.year, '--year'),
      dateOrder: read(oneOf(DATE_ORDERS), flags.dateOrder, '--date-order'),
    },
  };
}

function patternOf(text: string): LinePattern {
  try {
    return new LinePattern(text);
  } catch (error) {
    throw error instanceof PatternError ? new UsageError(`--pattern ${error.message}.`) : error;
  }
}
