import type { RemovalCause } from '@lanner/protocol/api-types';
import type { Transaction } from '../database/database.ts';

export const REMOVAL_CAUSES = ['age', 'size', 'query'] as const satisfies RemovalCause[];

export async function countRemoval(
  tx: Transaction,
  prefix: string,
  cause: RemovalCause,
  records: number,
): Promise<void> {
  await tx`
    insert into ${tx.unsafe(prefix)}removals as counted values (${cause}, ${records})
    on conflict (cause) do update set records = counted.records + excluded.records`;
}
