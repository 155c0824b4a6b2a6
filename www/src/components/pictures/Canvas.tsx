import { useCallback, useLayoutEffect, useRef, useState } from "preact/hooks";
import { useTask } from "../../hooks/useTask";
import { layOut } from "../../pictures/client";
import type { Picture } from "../../pictures/picture";
import { Failure } from "../common/Failure";
import { IconButton } from "../common/IconButton";
import { Figure } from "./Figure";

/** A picture that would be smaller than this to fit is scrolled instead. */
const READABLE_SCALE = 0.7;
/** A picture that fits at this size needs no buttons over it. */
const COMFORTABLE_SCALE = 0.8;
const ZOOM_FACTOR = 1.3;
const [MIN_SCALE, MAX_SCALE] = [0.02, 3];

interface Props {
  label: string;
  picture: Picture;
  /** The boxes that stand out. The first is kept in view. */
  lit?: string[];
  onChoose?: (id: string) => void;
}

/** Lays a picture out, and lets it be scrolled, dragged and zoomed. */
export function Canvas({ label, picture, lit = [], onChoose }: Props) {
  const {
    last: drawing,
    busy,
    error,
    retry,
  } = useTask(useCallback((signal: AbortSignal) => layOut(picture, signal), [picture]));
  const scroller = useRef<HTMLDivElement>(null);
  const [room, setRoom] = useState({ width: 0, height: 0 });
  const [zoom, setZoom] = useState<{ picture: Picture; scale: number } | undefined>(undefined);

  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box) return undefined;
    // Measured with its scroll bars, which come and go with the scale.
    const observer = new ResizeObserver(() => setRoom({ width: box.offsetWidth - 1, height: box.offsetHeight - 1 }));
    observer.observe(box, { box: "border-box" });
    return () => observer.disconnect();
  }, []);

  const fit = drawing ? Math.min(1, room.width / drawing.width, room.height / drawing.height) : 1;
  const scale = zoom?.picture === picture ? zoom.scale : Math.max(fit, READABLE_SCALE);
  const zoomTo = (scale: number) => setZoom({ picture, scale: Math.max(MIN_SCALE, Math.min(scale, MAX_SCALE)) });

  const focus = drawing?.boxes.find(({ id }) => id === lit[0]) ?? drawing?.boxes[0];
  useLayoutEffect(() => {
    if (!focus) return;
    const [x, y] = [focus.x + focus.width / 2, focus.y + focus.height / 2];
    scroller.current?.scrollTo(x * scale - room.width / 2, y * scale - room.height / 2);
  }, [focus, scale, room]);

  const drag = ({ buttons, pointerType, movementX, movementY }: PointerEvent) => {
    if (buttons === 1 && pointerType === "mouse") scroller.current?.scrollBy(-movementX, -movementY);
  };
  return (
    <div class="canvas" aria-busy={busy}>
      <div class="scroll" ref={scroller} tabIndex={0} onPointerMove={drag}>
        {error ? (
          <Failure error={error} onRetry={retry} />
        ) : (
          drawing && <Figure label={label} drawing={drawing} scale={scale} lit={lit} onChoose={onChoose} />
        )}
      </div>
      {(fit < COMFORTABLE_SCALE || scale !== fit) && (
        <div class="zoom">
          <IconButton icon="minus" label="Zoom out" onClick={() => zoomTo(scale / ZOOM_FACTOR)} />
          <button onClick={() => zoomTo(fit)}>Fit</button>
          <IconButton icon="plus" label="Zoom in" onClick={() => zoomTo(scale * ZOOM_FACTOR)} />
        </div>
      )}
    </div>
  );
}
