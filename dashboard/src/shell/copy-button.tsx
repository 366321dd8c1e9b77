import { useEffect, useState } from 'react';

const OUTCOME_SHOWN_MS = 1500;

export function CopyButton({ label, text }: { label: string; text(): string }) {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), OUTCOME_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  // Over plain HTTP, only a page from this machine has a clipboard.
  if (!isSecureContext) return null;
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text()).then(
      () => setOutcome('Copied'),
      () => setOutcome('Not allowed'),
    );
  return (
    <button type="button" className="button quiet" onClick={copy}>
      {outcome ?? label}
    </button>
  );
}
