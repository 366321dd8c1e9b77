interface Timed {
  span: { kind: string };
  startMs: number;
  endMs: number;
  children: Timed[];
  critical: [startMs: number, endMs: number][];
}

/**
 * Goes back from a span's end. It waited for the child that ended last, before that for the one that had ended by the
 * time that child began, and so on; the gaps are its own. A child counts only within its parent, and a consumer not at all.
 */
export function markCriticalPath(root: Timed, toleranceMs: number): void {
  const stack = [{ node: root, fromMs: root.startMs, toMs: root.endMs }];
  for (let window = stack.pop(); window; window = stack.pop()) {
    const { node, fromMs, toMs } = window;
    let cursorMs = toMs;
    for (const child of [...node.children].sort((a, b) => b.endMs - a.endMs)) {
      const [startMs, endMs] = [Math.max(child.startMs, fromMs), Math.min(child.endMs, cursorMs)];
      const ranBeside = Math.min(child.endMs, toMs) > cursorMs + toleranceMs;
      if (child.span.kind === 'consumer' || ranBeside || startMs >= endMs) continue;
      if (endMs < cursorMs) node.critical.push([endMs, cursorMs]);
      stack.push({ node: child, fromMs: startMs, toMs: endMs });
      cursorMs = startMs;
    }
    if (fromMs < cursorMs) node.critical.push([fromMs, cursorMs]);
  }
}
