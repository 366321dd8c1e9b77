import { useEffect, useState } from 'react';
import { TYPING_PAUSE_MS } from '../../limits.ts';
import { navigate, useParameter } from '../query/address.ts';

/** The switch for a regular expression, and its field. It stands beside the query, so that filters keep working. */
export function RegexField({ subject }: { subject: string }) {
  const regex = useParameter('regex');
  const [isOpened, setOpened] = useState(false);
  const [draft, setDraft] = useState<string>();
  const isOn = isOpened || regex !== '';
  useEffect(() => {
    const timer =
      draft === undefined
        ? undefined
        : setTimeout(() => navigate({ regex: draft }, regex ? 'replace' : 'push'), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [draft, regex]);
  const finish = (): void => {
    if (draft !== undefined) navigate({ regex: draft }, regex ? 'replace' : 'push');
    setDraft(undefined);
  };
  const toggle = (): void => {
    setOpened(!isOn);
    if (isOn) navigate({ regex: '' });
  };
  return (
    <>
      {isOn && (
        <input
          className="regex"
          aria-label={`Regular expression for the ${subject}`}
          placeholder={`The ${subject} matches, as in: (?i)error.*timeout`}
          // biome-ignore lint/a11y/noAutofocus: the switch that was just pressed asks for it
          autoFocus={isOpened}
          autoCapitalize="off"
          autoComplete="off"
          spellCheck={false}
          value={draft ?? regex}
          onChange={({ target }) => {
            setOpened(true);
            setDraft(target.value);
          }}
          onBlur={finish}
          onKeyDown={({ key, currentTarget }) => {
            if (key === 'Enter') finish();
            if (key === 'Escape') currentTarget.blur();
          }}
        />
      )}
      <button
        type="button"
        className="button quiet square regex-switch"
        aria-label="Regular expression"
        title="Regular expression"
        aria-pressed={isOn}
        onClick={toggle}
      >
        .*
      </button>
    </>
  );
}
