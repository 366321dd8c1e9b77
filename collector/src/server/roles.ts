/** The jobs that one process can take on. */
export const ROLES = ['receive', 'store', 'forward', 'api'] as const;
export type Role = (typeof ROLES)[number];
