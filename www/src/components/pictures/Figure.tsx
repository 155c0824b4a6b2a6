import { useId } from "preact/hooks";
import { INSET_PIXELS, LINE_PIXELS, TITLE_PIXELS, shorten, type Drawing } from "../../pictures/picture";

interface Props {
  label: string;
  drawing: Drawing;
  scale: number;
  lit: string[];
  onChoose?: (id: string) => void;
}

export function Figure({ label, drawing: { width, height, boxes, arrows }, scale, lit, onChoose }: Props) {
  const head = useId();
  return (
    <svg
      class="figure"
      role="img"
      aria-label={label}
      viewBox={`0 0 ${width} ${height}`}
      width={width * scale}
      height={height * scale}
    >
      <marker
        id={head}
        viewBox="0 0 8 8"
        refX={8}
        refY={4}
        markerWidth={8}
        markerHeight={8}
        markerUnits="userSpaceOnUse"
        orient="auto"
      >
        <path d="M0 1 8 4 0 7z" />
      </marker>
      {arrows.map(({ from, to, path, middle, label, dashed }, index) => (
        <g key={index} class="arrow" data-dashed={dashed} data-lit={lit.includes(from) || lit.includes(to)}>
          <path d={path} marker-end={`url(#${head})`} />
          {label && <text {...middle}>{shorten(label)}</text>}
        </g>
      ))}
      {boxes.map(({ id, title, lines = [], look, x, y, width, height }) => (
        <g
          key={id}
          class={`box ${look}`}
          transform={`translate(${x} ${y})`}
          data-lit={lit.includes(id)}
          data-choosable={onChoose !== undefined}
          onClick={() => onChoose?.(id)}
        >
          {shorten(title) !== title && <title>{title}</title>}
          <rect width={width} height={height} rx={look === "value" ? 2 : 6} />
          {lines.length > 0 && (
            <path class="body" d={`M1 ${TITLE_PIXELS}H${width - 1}V${height - 6}q0 5-5 5H6q-5 0-5-5z`} />
          )}
          <text class="title" x={INSET_PIXELS} y={TITLE_PIXELS / 2}>
            {shorten(title)}
          </text>
          {lines.map(({ text, note, strong }, index) => (
            <text key={index} x={INSET_PIXELS} y={TITLE_PIXELS + 4 + (index + 0.5) * LINE_PIXELS} data-strong={strong}>
              {shorten(text)}
              {note && <tspan x={width - INSET_PIXELS}>{note}</tspan>}
            </text>
          ))}
        </g>
      ))}
    </svg>
  );
}
