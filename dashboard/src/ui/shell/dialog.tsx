import { type ReactNode, useLayoutEffect, useRef } from 'react';

interface Props {
  label: string;
  className: string;
  onClose(): void;
  children: ReactNode;
}

/** A modal dialog for as long as it is drawn. Escape or a click beside it closes it, and the focus goes back. */
export function Dialog({ label, className, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return (
    // biome-ignore lint/a11y/useKeyWithClickEvents: Escape does the same
    <dialog
      ref={dialog}
      className={`dialog ${className}`}
      aria-label={label}
      onClose={onClose}
      onClick={({ target, currentTarget }) => target === currentTarget && onClose()}
    >
      {children}
    </dialog>
  );
}
