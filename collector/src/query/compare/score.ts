/** How much a value sets two sets of records apart. */

/** How many of the records that were looked at have it. An estimate need not be whole. */
export interface Seen {
  count: number;
  of: number;
}

/** Many values are tested at once, so chance alone must seldom reach this many standard errors. */
const DEVIATIONS = 2.5;

/** What the selection lacks says less about it than what it has, and is often only the other side of that. */
const WEIGHT_OF_LACK = 0.5;

export const shareOf = ({ count, of }: Seen): number => (of > 0 ? Math.min(1, count / of) : 0);

/**
 * The difference in share that the counts vouch for: the near end of its Agresti-Caffo interval, or less than 0.
 * A value that occurs once, such as an id, vouches for nothing.
 */
export function scoreOf(selection: Seen, baseline: Seen): number {
  const isMore = shareOf(selection) > shareOf(baseline);
  if ((isMore ? selection : baseline).count < 1.5) return -1;
  const [a, b] = [selection, baseline].map(({ count, of }) => {
    const share = Math.min(1, (count + 1) / (of + 2));
    return { share, variance: (share * (1 - share)) / (of + 2) };
  });
  const margin =
    (isMore ? a.share - b.share : b.share - a.share) - DEVIATIONS * Math.sqrt(a.variance + b.variance);
  return isMore ? margin : margin * WEIGHT_OF_LACK;
}

export function mostTelling<Item extends { score: number }>(
  items: Item[],
  limit: number,
): Omit<Item, 'score'>[] {
  return items
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, limit)
    .map(({ score, ...item }) => item);
}
