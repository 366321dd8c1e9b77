import { useEffect, useState } from 'react';
import { copyText } from './clipboard.ts';

const OUTCOME_SHOWN_MS = 1500;

export function CopyButton({ label, text }: { label: string; text(): string }) {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    if (!outcome) return;
    const timer = setTimeout(() => setOutcome(undefined), OUTCOME_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [outcome]);

  const copy = async (): Promise<void> => setOutcome((await copyText(text())) ? 'Copied' : 'Not allowed');
  return (
    <button type="button" className="button quiet" onClick={copy}>
      {outcome ?? label}
    </button>
  );
}
