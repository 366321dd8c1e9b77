import { type ReactNode, useId, useRef, useState } from 'react';
import { Icon, type IconName } from './icon.tsx';

interface Props {
  label: string;
  icon: IconName;
  /** Drawn only while the menu is open, so each opening starts afresh. */
  children(close: () => void): ReactNode;
}

export function Menu({ label, icon, children }: Props) {
  const id = useId();
  const menu = useRef<HTMLDivElement>(null);
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button type="button" className="button quiet" aria-label={label} popoverTarget={id}>
        <Icon name={icon} />
        <span className="label">{label}</span>
      </button>
      <div
        ref={menu}
        id={id}
        popover="auto"
        role="dialog"
        aria-label={label}
        className="menu tool-menu"
        onBeforeToggle={({ newState }) => setOpen(newState === 'open')}
      >
        {isOpen && children(() => menu.current?.hidePopover())}
      </div>
    </>
  );
}
