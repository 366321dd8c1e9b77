/** A bad number must not stop the work that is being counted, so it is passed over. */
export function finiteOr(value: unknown, otherwise: number): number {
  return typeof value === 'number' && Number.isFinite(value) ? value : otherwise;
}
