import type { ComponentProps, MouseEvent } from 'react';
import { type AddressChange, changed, navigate, useAddress } from './address.ts';

/** A real link to another state of this page. A plain click loads nothing, and any other opens it as links do. */
export function PageLink({ change, ...props }: { change: AddressChange } & ComponentProps<'a'>) {
  const address = useAddress();
  const onClick = (event: MouseEvent): void => {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    navigate(change);
  };
  return <a {...props} href={changed(`${address ?? ''}`, change) || '?'} onClick={onClick} />;
}
