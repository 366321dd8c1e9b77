import type { RemovalCause } from '@lanner/protocol/api-types';
import type { Transaction } from '../database/database.ts';

export const REMOVAL_CAUSES = ['age', 'size', 'query'] as const satisfies RemovalCause[];

export async function countRemoval(
  tx: Transaction,
  schema: string,
  cause: RemovalCause,
  records: number,
): Promise<void> {
  await tx`
    insert into ${tx.unsafe(schema)}.removals values (${cause}, ${records})
    on conflict (cause) do update set records = removals.records + excluded.records`;
}
