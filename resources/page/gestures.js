// Turns the mouse, fingers and keys into moves of the camera.

import { plus } from "./view.js";

/** @type {Record<string, Vector>} */
const ARROWS = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/**
 * @param {HTMLElement} stage
 * @param {() => import("./view.js").View} view
 * @param {(camera: Camera | null) => void} move Null leads back to the first view.
 * @param {(pixel: Vector) => void} probe
 */
export function listen(stage, view, move, probe) {
  /**
   * Where each pressed pointer was last.
   * @type {Map<number, Vector>}
   */
  const pressed = new Map();
  const pixelOf = (/** @type {MouseEvent} */ event) => {
    const { left, top } = stage.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @param {Vector} shift @param {boolean} pans */
  const drag = (shift, pans) => move(pans || view().box.flat ? view().panned(shift) : view().orbited(shift));

  stage.addEventListener("pointerdown", (event) => {
    stage.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    probe(pixelOf(event));
  });
  stage.addEventListener("pointermove", (event) => {
    const [before, now] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!before) return probe(now);
    pressed.set(event.pointerId, now);
    const [shift, other] = [plus(now, before, -1), [...pressed.values()].find((each) => each !== now)];
    if (!other) return drag(shift, event.shiftKey || event.buttons > 1);
    const [earlier, later] = [before, now].map((each) => Math.hypot(...plus(each, other, -1)) || 1);
    drag(
      shift.map((each) => each / 2),
      true,
    );
    return move(
      view().zoomed(
        later / earlier,
        plus(now, other).map((each) => each / 2),
      ),
    );
  });
  stage.addEventListener("lostpointercapture", (event) => pressed.delete(event.pointerId));
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  stage.addEventListener("dblclick", () => move(null));
  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      move(view().zoomed(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pixelOf(event)));
    },
    { passive: false },
  );
  stage.addEventListener("keydown", (event) => {
    const middle = view().size.map((side) => side / 2);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) drag(ARROWS[event.key], event.shiftKey);
    else if (event.key in ZOOMS) move(view().zoomed(ZOOMS[event.key], middle));
    else if (event.key === "Home") move(null);
    else if (event.key === "Enter") probe(middle);
    else return;
    event.preventDefault();
  });
}
