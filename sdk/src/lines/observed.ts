import { describe } from '../core/arguments.ts';
import { type LoggerCore, snapshotFields } from '../core/logger-core.ts';
import { HISTORY_SIZE } from '../limits.ts';
import { KIND_KEY } from '../record/keys.ts';
import type { Attributes } from '../record/log-record.ts';
import { redactAttributes } from '../record/redact.ts';
import { ERROR, INFO } from '../record/severity.ts';
import { keysOf, read } from '../record/snapshot.ts';
import { finiteOr } from './finite.ts';
import type { Observed, ObservedSet, ObserveOptions } from './types.ts';

export function observe<Value>(
  core: LoggerCore,
  name: unknown,
  initial: Value,
  options: ObserveOptions<Value> | undefined,
): Observed<Value> {
  const key = describe(name, undefined);
  let latest: Attributes = {};
  const updates = core.shared.throttle(() =>
    emitValues(core, 'value', latest, ([text]) => `${key} = ${text}`),
  );
  const onChange = (value: Value) => {
    latest = snapshotFields({ [key]: value });
    updates.request();
  };
  onChange(initial);
  return watch(core, initial, options ?? {}, onChange);
}

export function observeSet<Values extends object>(core: LoggerCore, initial: Values): ObservedSet<Values> {
  const names = keysOf(initial);
  const latest: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  const take = (name: string, value: unknown) =>
    Object.assign(latest, snapshotFields({ [name]: value ?? null }));
  const updates = core.shared.throttle(() => emitValues(core, 'values', latest, (texts) => texts.join(', ')));
  const variables = new Map(
    names.map((name) => {
      const first = read(initial, name);
      take(name, first);
      // Deferred, because the other values of this round are probably still to come.
      const variable = watch(core, first, {}, (value) => {
        take(name, value);
        updates.defer();
      });
      return [name, variable];
    }),
  );
  return {
    variables: Object.fromEntries(variables) as ObservedSet<Values>['variables'],
    set(values) {
      for (const name of keysOf(values)) variables.get(name)?.set(read(values, name));
      updates.request();
    },
    print: () => updates.request(),
  };
}

function emitValues(
  core: LoggerCore,
  kind: string,
  values: Attributes,
  message: (texts: string[]) => string,
): void {
  if (!core.isOn(INFO)) return;
  const { redact } = core;
  const shown = Object.values(redact ? redactAttributes(values, redact) : values);
  const texts = shown.map((value) => describe(value, undefined));
  core.emit(INFO, message(texts.length > 0 ? texts : ['undefined']), { ...values, [KIND_KEY]: kind });
}

function watch<Value>(
  core: LoggerCore,
  initial: Value,
  options: object,
  onChange: (value: Value) => void,
): Observed<Value> {
  const size = Math.max(0, Math.floor(finiteOr(read(options, 'historySize'), HISTORY_SIZE)));
  const [before, after] = [read(options, 'before'), read(options, 'after')];
  const history: number[] = [];
  let current = initial;

  function remember(): void {
    // Trimmed only now and then, so that a change does not move the whole history.
    if (typeof current === 'number' && history.push(current) > 2 * size)
      history.splice(0, history.length - size);
  }

  function call(hook: unknown): void {
    try {
      if (typeof hook === 'function') hook(current);
    } catch (error) {
      core.say(ERROR, ['a hook of an observed value failed', error], 'exception');
    }
  }

  function set(value: Value): void {
    if (Object.is(value, current)) return;
    call(before);
    current = value;
    remember();
    onChange(value);
    call(after);
  }

  remember();
  return {
    get value() {
      return current;
    },
    set value(value) {
      set(value);
    },
    get history() {
      return history.slice(Math.max(0, history.length - size));
    },
    set,
  };
}
