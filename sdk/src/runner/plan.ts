export const SORT_ORDERS = ['created', 'entered', 'alpha', 'index'] as const;

/** The order in which chosen commands run. A prerequisite always comes before what needs it. */
export type SortOrder = (typeof SORT_ORDERS)[number];

export interface Plannable {
  readonly prereqs: readonly string[];
  readonly sortIdx: number;
}

/** `names` in the given order. Ties, and `entered`, keep the order that they have. */
export function sorted(
  names: readonly string[],
  commands: ReadonlyMap<string, Plannable>,
  order: SortOrder,
): string[] {
  if (order === 'entered') return [...names];
  const created = [...commands.keys()].filter((name) => names.includes(name));
  if (order === 'alpha') return created.sort((a, b) => a.localeCompare(b, 'en'));
  const indexOf = (name: string): number => commands.get(name)?.sortIdx ?? 0;
  return order === 'index' ? created.sort((a, b) => indexOf(a) - indexOf(b)) : created;
}

/** The chosen commands with all that they need, each once. Throws for a cycle or a missing prerequisite. */
export function plan(
  chosen: readonly string[],
  commands: ReadonlyMap<string, Plannable>,
  order: SortOrder,
): string[] {
  const walk = (names: readonly string[]): string[] => {
    const steps = new Set<string>();
    const visit = (name: string, trail: string[]): void => {
      if (steps.has(name)) return;
      if (trail.includes(name)) {
        throw new Error(
          `the prerequisites form a cycle: ${[...trail.slice(trail.indexOf(name)), name].join(' -> ')}`,
        );
      }
      const command = commands.get(name);
      if (!command) throw new Error(`${trail.at(-1)} needs ${name}, which is not a command`);
      for (const prereq of command.prereqs) visit(prereq, [...trail, name]);
      steps.add(name);
    };
    for (const name of names) visit(name, []);
    return [...steps];
  };
  // The first walk finds what is needed. The second puts it in order, as far as prerequisites allow.
  return walk(sorted(walk(chosen), commands, order));
}
