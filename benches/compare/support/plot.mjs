// The ratios of the summary as bars on a logarithmic axis, in SVG.
import { isMet } from "./measure.mjs";
import { figure } from "./report.mjs";

const [WIDTH, LEFT, RIGHT, TOP, LINE] = [980, 480, 900, 64, 22];
const COLOURS = { met: "#1f6fb2", missed: "#d9730d" };

const escaped = (content) => content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const text = (x, y, anchor, content) => `<text x="${x}" y="${y}" text-anchor="${anchor}">${escaped(content)}</text>`;
const rule = (x, from, to, colour, width = 1) =>
  `<path d="M${x} ${from}V${to}" stroke="${colour}" stroke-width="${width}"/>`;

export function plot(measures) {
  const ratios = measures.filter((measure) => measure.cost !== undefined);
  const powers = [0, ...ratios.flatMap(({ cost, allowedCost }) => [cost, allowedCost].map(Math.log10))];
  const [low, high] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const x = (cost) => Math.round(LEFT + ((RIGHT - LEFT) * (Math.log10(cost) - low)) / (high - low));
  const bottom = TOP + LINE * ratios.length;

  const grid = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step)).flatMap((cost) => [
    rule(x(cost), TOP - 4, bottom, cost === 1 ? "#666" : "#ddd"),
    text(x(cost), TOP - 10, "middle", `${+cost.toPrecision(1)}`),
  ]);
  const bars = ratios.flatMap((measure, at) => {
    const [y, verdict] = [TOP + LINE * at, isMet(measure) ? "met" : "missed"];
    return [
      text(LEFT - 12, y + 15, "end", `${measure.work.replace(/`|:.*/g, "")} (${measure.peer})`),
      `<path d="M${x(1)} ${y + 11}H${x(measure.cost)}" stroke="${COLOURS[verdict]}" stroke-width="12"/>`,
      rule(x(measure.allowedCost), y + 2, y + 20, "#000", 2),
      text(WIDTH - 8, y + 15, "end", figure(measure.cost)),
    ];
  });
  const title =
    "Our cost over the peer's: left is better. A black mark is the target. Blue meets it, and orange misses it.";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 12}" font-family="sans-serif" font-size="12" role="img">`,
    `<title>${title}</title>`,
    `<rect width="100%" height="100%" fill="#fff"/>`,
    text(WIDTH / 2, 24, "middle", title),
    ...grid,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
