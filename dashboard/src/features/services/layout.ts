import dagre from '@dagrejs/dagre';
import type { Edge, NodeKind } from '@lanner/protocol/api-types';

export const NODE_SIZE = { width: 176, height: 42 };
const LABEL_SIZE = { width: 34, height: 14 };

export const nodeKeyOf = (kind: NodeKind, name: string): string => `${kind} ${name}`;

export const endsOf = ({ fromKind, from, toKind, to }: Edge): [string, string] => [
  nodeKeyOf(fromKind, from),
  nodeKeyOf(toKind, to),
];

export const edgeKeyOf = (edge: Edge): string => JSON.stringify(endsOf(edge));

interface Point {
  x: number;
  y: number;
}

export interface Layout {
  width: number;
  height: number;
  /** Centres, by key. */
  nodes: Map<string, Point>;
  edges: Map<string, { path: string; label: Point }>;
}

/** Callers stand to the left of those that they call. It depends on the keys alone, so new counts move nothing. */
export function layOut(edgeKeys: string[]): Layout {
  const graph = new dagre.graphlib.Graph().setGraph({
    rankdir: 'LR',
    nodesep: 14,
    ranksep: 36,
    edgesep: 6,
    marginx: 8,
    marginy: 8,
  });
  // Numbers for names, because the library keeps them as the keys of plain objects.
  const numbers = new Map<string, string>();
  const numberOf = (key: string): string => {
    const number = numbers.get(key) ?? `n${numbers.size}`;
    numbers.set(key, number);
    graph.setNode(number, { ...NODE_SIZE });
    return number;
  };
  const ends = edgeKeys.map((key) => (JSON.parse(key) as string[]).map(numberOf));
  for (const [from, to] of ends) graph.setEdge(from, to, { ...LABEL_SIZE, labelpos: 'c' });
  dagre.layout(graph);
  const edges = ends.map(([from, to], index) => {
    const { points, x, y } = graph.edge(from, to);
    return [
      edgeKeys[index],
      { path: pathBetween(graph.node(from), graph.node(to), points.slice(1, -1)), label: { x, y } },
    ] as const;
  });
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    nodes: new Map([...numbers].map(([key, number]) => [key, graph.node(number)])),
    edges: new Map(edges),
  };
}

/** It leaves and enters a node at its side, and is level at each point between. */
function pathBetween(from: Point, to: Point, between: Point[]): string {
  const half = (Math.sign(to.x - from.x) * NODE_SIZE.width) / 2;
  const points = [{ x: from.x + half, y: from.y }, ...between, { x: to.x - half, y: to.y }];
  const curves = points.slice(1).map(({ x, y }, index) => {
    const middle = (points[index].x + x) / 2;
    return `C${middle} ${points[index].y} ${middle} ${y} ${x} ${y}`;
  });
  return `M${points[0].x} ${points[0].y}${curves.join('')}`;
}
