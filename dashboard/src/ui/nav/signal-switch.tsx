import { type AddressChange, navigate } from '../query/address.ts';
import type { PageSignal } from '../query/search.ts';
import { translated } from './pages.ts';

const LABELS = { logs: 'Logs', traces: 'Spans' };

/** `reset` is what the page drops, because it does not apply to the other signal. */
export function SignalSwitch({ signal, q, reset }: { signal: PageSignal; q: string; reset: AddressChange }) {
  return (
    <fieldset className="segments" aria-label="Signal">
      {(['logs', 'traces'] as const).map((name) => (
        <button
          key={name}
          type="button"
          aria-pressed={name === signal}
          onClick={() =>
            name !== signal &&
            navigate({
              ...reset,
              signal: name === 'logs' ? '' : name,
              q: translated(q, signal, name),
              regex: '',
            })
          }
        >
          {LABELS[name]}
        </button>
      ))}
    </fieldset>
  );
}
