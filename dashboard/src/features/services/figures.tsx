/** The page's figures, each of which is a link to its traces. */

import type { ReactNode } from 'react';
import { type AddressChange, hrefTo } from '../../ui/query/address.ts';
import { formatCount, formatEstimate } from '../../ui/text/count.ts';

export function formatShare(part: number, whole: number): string {
  const percent = (part / whole) * 100;
  return percent < 0.1 ? '<0.1%' : `${Number(percent.toFixed(1))}%`;
}

export const formatCalls = (count: number, isEstimate: boolean): string =>
  (isEstimate ? formatEstimate : formatCount)(count);

export function Figure({ search, children }: { search: AddressChange; children: ReactNode }) {
  return (
    <td>
      <a href={hrefTo('traces', search)}>{children}</a>
    </td>
  );
}

interface ErrorsProps {
  errors: number;
  of: number;
  search: AddressChange & { q: string };
  isEstimate?: boolean;
}

export function Errors({ errors, of, search, isEstimate = false }: ErrorsProps) {
  if (errors === 0) return <td className="none">0</td>;
  return (
    <Figure search={{ ...search, q: `${search.q} status:error` }}>
      <span className="failed">{formatCalls(errors, isEstimate)}</span>{' '}
      <small>{formatShare(errors, of)}</small>
    </Figure>
  );
}
