import { useEffect, useState } from 'react';
import { copyText } from './clipboard.ts';
import { Icon, type IconName } from './icon.tsx';

const OUTCOME_SHOWN_MS = 1500;

interface Props {
  label: string;
  /** Shown beside the icon. */
  caption?: string;
  icon?: IconName;
  text(): string;
}

/** Its icon tells the outcome, so that it keeps its size. */
export function CopyAction({ label, caption, icon = 'copy', text }: Props) {
  const [isCopied, setCopied] = useState<boolean>();
  useEffect(() => {
    if (isCopied === undefined) return;
    const timer = setTimeout(() => setCopied(undefined), OUTCOME_SHOWN_MS);
    return () => clearTimeout(timer);
  }, [isCopied]);
  const outcome = isCopied ? 'Copied' : 'The browser did not allow copying';
  const name = isCopied === undefined ? label : outcome;
  return (
    <button
      type="button"
      className={caption ? 'button quiet' : 'button quiet square'}
      aria-label={name}
      title={name}
      onClick={async () => setCopied(await copyText(text()))}
    >
      {isCopied === undefined ? <Icon name={icon} /> : <Icon name={isCopied ? 'check' : 'close'} />}
      {caption}
    </button>
  );
}
