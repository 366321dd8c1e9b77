import { emitArguments } from '../core/arguments.ts';
import { callerOf, stackAbove } from '../core/caller.ts';
import type { LoggerCore } from '../core/logger-core.ts';
import { substitute } from '../core/placeholders.ts';
import { DISPLAY_KEY, STACK_KEY } from '../record/keys.ts';
import type { Redaction } from '../record/redact.ts';
import { DEBUG, ERROR, INFO, WARN } from '../record/severity.ts';
import { isError } from '../record/value-types.ts';
import type { CaptureOptions } from './types.ts';

/** On Node, `table`, `count`, `group`, `timeEnd` and `assert` print through these. */
const SEVERITY_BY_METHOD = {
  debug: DEBUG,
  trace: DEBUG,
  log: INFO,
  info: INFO,
  dir: INFO,
  warn: WARN,
  error: ERROR,
};

/** Shared by all captures: a writer that prints, or `trace` calling `error`, must not be captured again. */
let isBusy = false;

export function captureConsole(core: LoggerCore, options: CaptureOptions | undefined): () => void {
  const { echo = true, caller = core.shared.settings.caller } = options ?? {};
  const { redact } = core;
  let isCapturing = true;

  const restorers = Object.entries(SEVERITY_BY_METHOD).map(([name, severity]) => {
    const method = name as keyof typeof SEVERITY_BY_METHOD;
    const original = console[method] as (...args: unknown[]) => void;

    function captured(...args: unknown[]): void {
      if (isBusy || !isCapturing) {
        original.apply(console, args);
        return;
      }
      isBusy = true;
      try {
        if (core.isOn(severity)) {
          emitArguments(core, severity, method === 'dir' ? args.slice(0, 1) : format(args, redact), {
            ...(caller && callerOf(captured)),
            ...(method === 'trace' && { [STACK_KEY]: stackAbove(captured) }),
            ...(echo && { [DISPLAY_KEY]: false }),
          });
        }
        if (echo) original.apply(console, args);
      } finally {
        isBusy = false;
      }
    }

    console[method] = captured;
    return () => {
      // Whoever has replaced it since then keeps calling it, and it now only passes the call on.
      if (console[method] === captured) console[method] = original;
    };
  });

  return () => {
    isCapturing = false;
    for (const restore of restorers) restore();
  };
}

// https://console.spec.whatwg.org/#formatter
function format(args: unknown[], redact: Redaction | undefined): unknown[] {
  const [template, ...rest] = args;
  if (typeof template !== 'string' || rest.length === 0) return args;
  return substitute(template, rest, redact, (letter, value, text) => {
    if (letter === 'c') return '';
    if (isError(value)) return text();
    if (letter === 'i') return String(Number.parseInt(text(), 10));
    if (letter === 'f') return String(Number.parseFloat(text()));
    return letter === 'd' && typeof value !== 'bigint' ? String(Number(text())) : text();
  });
}
