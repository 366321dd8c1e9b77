import { describe } from '../arguments.ts';
import { KIND_KEY } from '../keys.ts';
import { HISTORY_SIZE } from '../limits.ts';
import { redactAttributes } from '../redact.ts';
import { ERROR, INFO } from '../severity.ts';
import type { Attributes } from '../sink.ts';
import { keysOf, read } from '../snapshot.ts';
import { snapshotFields, type Voice } from '../voice.ts';
import { finiteOr } from './finite.ts';
import type { Observed, ObservedSet, ObserveOptions } from './types.ts';

export function observe<Value>(
  voice: Voice,
  name: unknown,
  initial: Value,
  options: ObserveOptions<Value> | undefined,
): Observed<Value> {
  const key = describe(name, undefined);
  let latest: Attributes = {};
  const updates = voice.family.throttle(() =>
    emitValues(voice, 'value', latest, ([text]) => `${key} = ${text}`),
  );
  const onChange = (value: Value) => {
    latest = snapshotFields({ [key]: value });
    updates.request();
  };
  onChange(initial);
  return watch(voice, initial, options ?? {}, onChange);
}

export function observeSet<Values extends object>(voice: Voice, initial: Values): ObservedSet<Values> {
  const names = keysOf(initial);
  const latest: Record<string, unknown> = Object.fromEntries(names.map((name) => [name, null]));
  const take = (name: string, value: unknown) =>
    Object.assign(latest, snapshotFields({ [name]: value ?? null }));
  const updates = voice.family.throttle(() =>
    emitValues(voice, 'values', latest, (texts) => texts.join(', ')),
  );
  const variables = new Map(
    names.map((name) => {
      const first = read(initial, name);
      take(name, first);
      // Deferred, because the other values of this round are probably still to come.
      const variable = watch(voice, first, {}, (value) => {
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
  voice: Voice,
  kind: string,
  values: Attributes,
  message: (texts: string[]) => string,
): void {
  if (!voice.isOn(INFO)) return;
  const { redact } = voice;
  const shown = Object.values(redact ? redactAttributes(values, redact) : values);
  const texts = shown.map((value) => describe(value, undefined));
  voice.emit(INFO, message(texts.length > 0 ? texts : ['undefined']), { ...values, [KIND_KEY]: kind });
}

function watch<Value>(
  voice: Voice,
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
      voice.say(ERROR, ['a hook of an observed value failed', error], 'exception');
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
