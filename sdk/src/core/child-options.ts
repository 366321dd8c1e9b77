import { REDACTED } from '../record/credentials.ts';
import type { Redaction } from '../record/redact.ts';
import type { Serializers } from '../record/serializers.ts';
import { emptyMap } from '../record/snapshot.ts';
import { isPlainObject } from '../record/value-types.ts';
import { type CustomLevels, severityOfLevel } from '../settings/pino-levels.ts';
import { invalid, parseRedaction, parseSerializers, parseText } from '../settings/setting-checks.ts';

/** What a child takes over from its parent, and can add to. */
export interface Inherited {
  readonly redact: Redaction | undefined;
  readonly serializers: Serializers | undefined;
  readonly msgPrefix: string | undefined;
  readonly customLevels: CustomLevels;
}

const NONE: Readonly<Record<string, unknown>> = {};

/** Unknown options are no error, because Fastify and pino-http pass all of their own along. */
export function parseChildOptions(
  options: unknown,
  parent: Inherited,
): { inherited: Inherited; level: number | undefined } {
  const { level, serializers, redact, msgPrefix, customLevels } = isPlainObject(options) ? options : NONE;
  const inherited = {
    redact: redact ? addRedaction(parent.redact, redact) : parent.redact,
    serializers: serializers
      ? Object.assign(emptyMap(), parent.serializers, parseSerializers('option "serializers"', serializers))
      : parent.serializers,
    msgPrefix: msgPrefix
      ? (parent.msgPrefix ?? '') + parseText('option "msgPrefix"', msgPrefix)
      : parent.msgPrefix,
    customLevels: customLevels
      ? { ...parent.customLevels, ...parseCustomLevels(customLevels) }
      : parent.customLevels,
  };
  return {
    inherited,
    level: level ? severityOfLevel('option "level"', level, inherited.customLevels) : undefined,
  };
}

/** A child cannot show what its parent hides. */
function addRedaction(parent: Redaction | undefined, given: unknown): Redaction | undefined {
  // pino also takes a function as the censor. Here the whole value is hidden then.
  const hasFunction = typeof (given as { censor?: unknown }).censor === 'function';
  const own = parseRedaction('option "redact"', hasFunction ? { ...Object(given), censor: REDACTED } : given);
  return own && parent ? { ...own, paths: [...parent.paths, ...own.paths] } : (own ?? parent);
}

function parseCustomLevels(given: unknown): CustomLevels {
  const levels: Record<string, unknown> = { ...Object(given) };
  for (const level of Object.values(levels)) {
    if (!Number.isFinite(level)) throw invalid('each of option "customLevels"', 'a number', level);
  }
  return levels as CustomLevels;
}
