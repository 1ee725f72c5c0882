// Mouse, touch and keys on a figure's canvas. The page keeps its scrolling: the wheel zooms only with Ctrl, and a
// finger that moves up or down scrolls.
import type { Figure } from "./figure";

export interface Stage {
  figure(): Figure | undefined;
  ownsWheel(): boolean;
  redraw(): void;
  /** In CSS pixels within the canvas; "" for no part. */
  pointAt(part: string, x: number, y: number): void;
  /** Returns whether the key meant something. */
  command(key: string): boolean;
}

const DEGREES_PER_PIXEL = 0.4;
const TAP_PIXELS = 8;
const ZOOM_PER_PIXEL = 0.002;
const TURNS: Record<string, [number, number]> = {
  ArrowLeft: [-10, 0],
  ArrowRight: [10, 0],
  ArrowUp: [0, -10],
  ArrowDown: [0, 10],
};
const ZOOMS: Record<string, number> = { "+": 1.25, "=": 1.25, "-": 0.8 };

export function listen(canvas: HTMLCanvasElement, stage: Stage): void {
  const pointers = new Map<number, [number, number]>();
  let isDragging = false;
  const ratio = (): number => canvas.width / canvas.clientWidth;
  const point = (event: PointerEvent): void => {
    const { offsetX: x, offsetY: y } = event;
    stage.pointAt(stage.figure()?.partAt(x * ratio(), y * ratio()) ?? "", x, y);
  };

  canvas.onpointerdown = (event) => {
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    isDragging = event.pointerType !== "touch" || pointers.size > 1 || stage.ownsWheel();
    canvas.setPointerCapture(event.pointerId);
    point(event);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
  canvas.onpointerleave = (event) => event.pointerType === "mouse" && stage.pointAt("", 0, 0);
  canvas.onpointermove = (event) => {
    const figure = stage.figure();
    const before = pointers.get(event.pointerId);
    if (!before || !figure) return point(event);
    const { offsetX: x, offsetY: y } = event;
    const [dx, dy] = [x - before[0], y - before[1]];
    // Until a finger has gone sideways, it may be tapping, or about to scroll the page.
    isDragging ||= Math.abs(dx) > Math.max(Math.abs(dy), TAP_PIXELS);
    if (!isDragging) return;
    pointers.set(event.pointerId, [x, y]);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const spread = Math.hypot(x - other[0], y - other[1]) / Math.hypot(before[0] - other[0], before[1] - other[1]);
      figure.move("pan", (dx * ratio()) / 2, (dy * ratio()) / 2);
      figure.move("zoom", spread || 1, ((x + other[0]) * ratio()) / 2, ((y + other[1]) * ratio()) / 2);
    } else if (event.shiftKey || event.buttons > 1) {
      figure.move("pan", dx * ratio(), dy * ratio());
    } else {
      figure.move("turn", dx * DEGREES_PER_PIXEL, dy * DEGREES_PER_PIXEL);
    }
    stage.pointAt("", 0, 0);
    stage.redraw();
  };
  canvas.oncontextmenu = (event) => event.preventDefault();
  canvas.ondblclick = () => stage.command("Home");

  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey && !stage.ownsWheel()) return;
    event.preventDefault();
    const factor = Math.exp(-event.deltaY * (event.deltaMode ? 30 : 1) * ZOOM_PER_PIXEL);
    stage.figure()?.move("zoom", factor, event.offsetX * ratio(), event.offsetY * ratio());
    stage.redraw();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });

  canvas.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (TURNS[key]) stage.figure()?.move("turn", ...TURNS[key]);
    else if (ZOOMS[key]) stage.figure()?.move("zoom", ZOOMS[key], canvas.width / 2, canvas.height / 2);
    else if (!stage.command(key)) return;
    event.preventDefault();
    stage.redraw();
  };
}
