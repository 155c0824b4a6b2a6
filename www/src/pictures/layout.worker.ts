// Dagre puts the boxes in ranks and finds a lane for each arrow. The arrows then bend only between ranks, where there
// is no box to run into.

import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import { serve } from "../workers/serve";
import { CHARACTER_PIXELS, LINE_PIXELS, shorten, sizeOf } from "./picture";
import type { Arrow, Drawing, Picture, Point, Size } from "./picture";

const MARGIN = 8;
/** The room above a box for an arrow to itself. */
const LOOP = 18;

function labelSize({ label }: Arrow): Size | undefined {
  return label ? { width: shorten(label).length * CHARACTER_PIXELS, height: LINE_PIXELS } : undefined;
}

/** Runs straight along `axis` through each stretch, and curves from one stretch to the next. */
function route(stretches: { centre: Point; length: number }[], axis: "x" | "y"): string {
  const at = (point: Point, position: number) => Object.values({ x: point.x, y: point.y, [axis]: position }).join(" ");
  const curves = stretches.slice(1).map((to, index) => {
    const from = stretches[index] ?? to;
    const way = Math.sign(to.centre[axis] - from.centre[axis]) / 2;
    const [start, end] = [from.centre[axis] + way * from.length, to.centre[axis] - way * to.length];
    const half = (start + end) / 2;
    // The last bit is straight, so that the arrow's head points at its box.
    const tail = at(to.centre, end - way * 12);
    return `${at(from.centre, start)}C${at(from.centre, half)} ${at(to.centre, half - way * 6)} ${tail}L${at(to.centre, end)}`;
  });
  return `M${curves.join("L")}`;
}

/** All the arrows from a box to itself share one loop, at its top right corner. */
function drawLoop({ id, x, y, width }: Drawing["boxes"][number], loops: Arrow[]): Drawing["arrows"] {
  const own = loops.filter(({ from }) => from === id);
  if (!own[0]) return [];
  const loop = { ...own[0], label: own.flatMap(({ label }) => label ?? []).join(", ") };
  const start = x + width - LOOP - 6;
  const middle = { x: start - 6 - (labelSize(loop)?.width ?? 0) / 2, y: y - LOOP / 2 };
  return [{ ...loop, middle, path: `M${start} ${y}v-8a7 7 0 0 1 14 0v8` }];
}

function layOut({ direction, boxes, arrows }: Picture): Drawing {
  const [axis, extent] = direction === "TB" ? (["y", "height"] as const) : (["x", "width"] as const);
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  const spacing =
    direction === "TB"
      ? ({ rankdir: "TB", nodesep: 24, ranksep: 24 } as const)
      : ({ rankdir: "LR", nodesep: 12, ranksep: 52 } as const);
  graph.setGraph({ ...spacing, edgesep: 10, marginx: MARGIN, marginy: MARGIN });
  // The library keeps nodes as the properties of an object, so a user's name cannot serve as a key.
  const keys = new Map(boxes.map(({ id }, index) => [id, `box${index}`]));
  const keyOf = (id: string) => keys.get(id) ?? "";
  // Arrows that point left are laid out backwards, which puts a box with no arrow among the roots.
  const edgeOf = ({ from, to }: Arrow, index: number) => {
    const [v, w] = direction === "RL" ? [to, from] : [from, to];
    return { v: keyOf(v), w: keyOf(w), name: String(index) };
  };
  const joined = arrows.filter(({ from, to }) => keys.has(from) && keys.has(to) && from !== to);
  const loops = arrows.filter(({ from, to }) => from === to);
  const roomForLoop = (id: string) => (loops.some(({ from }) => from === id) ? 2 * LOOP : 0);
  for (const box of boxes) {
    const { width, height } = sizeOf(box);
    graph.setNode(keyOf(box.id), { width, height: height + roomForLoop(box.id) });
  }
  joined.forEach((arrow, index) => graph.setEdge(edgeOf(arrow, index), { ...labelSize(arrow), labelpos: "c" }));
  layout(graph);

  const centreOf = (id: string): Point & Size => {
    const { x = 0, y = 0, width, height } = graph.node(keyOf(id));
    return { x, y, width, height: height - roomForLoop(id) };
  };
  const ranks = new Map<number, number>();
  const rankSize = (centre: Point) => ranks.get(Math.round(centre[axis])) ?? 0;
  for (const box of boxes.map(({ id }) => centreOf(id)))
    ranks.set(Math.round(box[axis]), Math.max(rankSize(box), box[extent]));
  // Boxes side by side in a column share one width.
  const sizeAt = (box: Point & Size): Size => ({ width: axis === "x" ? rankSize(box) : box.width, height: box.height });
  const endAt = (id: string) => ({ centre: centreOf(id), length: sizeAt(centreOf(id))[extent] });

  const drawArrow = (arrow: Arrow, index: number) => {
    const { points = [], x = 0, y = 0 } = graph.edge(edgeOf(arrow, index));
    const middle = { x, y };
    const lane = (direction === "RL" ? points.toReversed() : points).slice(1, -1).map((centre) => {
      const label = Math.abs(centre[axis] - middle[axis]) < 1 ? labelSize(arrow) : undefined;
      return { centre, length: label?.[extent] ?? rankSize(centre) };
    });
    return {
      ...arrow,
      middle,
      path: route([endAt(arrow.from), ...lane.filter(({ length }) => length > 0), endAt(arrow.to)], axis),
    };
  };
  const { width = 0, height = 0 } = graph.graph();
  const placed = boxes.map((box) => {
    const [centre, size] = [centreOf(box.id), sizeAt(centreOf(box.id))];
    return { ...box, ...size, x: centre.x - size.width / 2, y: centre.y - size.height / 2 };
  });
  return {
    width: Math.max(width, 1),
    height: Math.max(height, 1),
    boxes: placed,
    arrows: [...joined.map(drawArrow), ...placed.flatMap((box) => drawLoop(box, loops))],
  };
}

const operations = { layOut };

export type LayoutOperations = typeof operations;

serve(operations);
