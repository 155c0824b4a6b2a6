import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import { serve } from "../workers/serve";
import { CHARACTER_PIXELS, LINE_PIXELS, shorten, sizeOf, type Drawing, type Picture } from "./picture";

const MARGIN = 16;

function layOut({ direction, boxes, arrows }: Picture): Drawing {
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: direction, nodesep: 12, edgesep: 10, ranksep: 44, marginx: MARGIN, marginy: MARGIN });
  // The library keeps nodes as the properties of an object, so a user's name cannot serve as a key.
  const keys = new Map(boxes.map(({ id }, index) => [id, `box${index}`]));
  const keyOf = (id: string) => keys.get(id) ?? "";
  const joined = arrows.filter(({ from, to }) => keys.has(from) && keys.has(to));
  for (const box of boxes) graph.setNode(keyOf(box.id), { ...sizeOf(box) });
  joined.forEach(({ from, to, label }, index) => {
    const size = label ? { width: shorten(label).length * CHARACTER_PIXELS, height: LINE_PIXELS } : {};
    graph.setEdge(keyOf(from), keyOf(to), { ...size, labelpos: "c" }, String(index));
  });
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    width: Math.max(width, 0),
    height: Math.max(height, 0),
    boxes: boxes.map((box) => {
      const { x = 0, y = 0, width, height } = graph.node(keyOf(box.id));
      return { ...box, x: x - width / 2, y: y - height / 2, width, height };
    }),
    arrows: joined.map((arrow, index) => {
      const { points = [], x = 0, y = 0 } = graph.edge(keyOf(arrow.from), keyOf(arrow.to), String(index));
      return { ...arrow, points, middle: { x, y } };
    }),
  };
}

const operations = { layOut };

export type LayoutOperations = typeof operations;

serve(operations);
