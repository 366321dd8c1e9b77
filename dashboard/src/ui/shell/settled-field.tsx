import { type ComponentProps, useState } from 'react';

type Props = Omit<ComponentProps<'input'>, 'value' | 'onChange'> & {
  value: string;
  onChange(text: string): void;
};

/** A text field that reports at Enter and when it is left, since half of its text would be an error. */
export function SettledField({ value, onChange, ...props }: Props) {
  const [draft, setDraft] = useState<string>();
  const finish = (): void => {
    if (draft !== undefined && draft !== value) onChange(draft);
    setDraft(undefined);
  };
  return (
    <input
      className="text-field"
      autoCapitalize="off"
      autoComplete="off"
      spellCheck={false}
      {...props}
      value={draft ?? value}
      onChange={({ target }) => setDraft(target.value)}
      onBlur={finish}
      onKeyDown={({ key }) => {
        if (key === 'Enter') finish();
        if (key === 'Escape') setDraft(undefined);
      }}
    />
  );
}
