// The box behind the picture, and the words in front of it. It follows shepard_gui/scene/annotations.

import { clamp } from "./data.js";
import { cornersOf, dot, plus, withAxis } from "./view.js";

/** @typedef {import("./view.js").View} SeenView */
/** @typedef {{axis: number, middle: Vector, outward: Vector, direction: Vector, ticks: Tick[]}} Ruler */

/**
 * An emptied canvas that counts in the view's pixels.
 * @param {HTMLCanvasElement} canvas @param {SeenView} view
 */
function penOf(canvas, view) {
  [canvas.width, canvas.height] = view.size.map((side) => Math.round(side * devicePixelRatio));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  return pen;
}

/**
 * Start a path around the part that lies in front of the eye.
 * @param {CanvasRenderingContext2D} pen @param {SeenView} view @param {Vector[]} corners
 */
function trace(pen, view, corners) {
  const ahead = corners.map((corner) => view.project(corner)[2] - view.distance / 50);
  pen.beginPath();
  corners.forEach((corner, index) => {
    const next = (index + 1) % corners.length;
    const crossing = plus(
      corner,
      plus(corners[next], corner, -1),
      ahead[index] / (ahead[index] - ahead[next]),
    );
    for (const at of [
      ...(ahead[index] > 0 ? [corner] : []),
      ...(ahead[index] * ahead[next] < 0 ? [crossing] : []),
    ]) {
      const [x, y] = view.project(at);
      pen.lineTo(x, y);
    }
  });
  pen.closePath();
}

/**
 * The lowest or leftmost edge along an axis on the box's outline.
 * @param {SeenView} view @param {number} axis @returns {Ruler[]}
 */
function rulerAlong(view, axis) {
  const { half, axes } = view.box;
  const corners = cornersOf(half).map((corner) => view.project(corner));
  let [best, found] = [-Infinity, /** @type {Ruler[]} */ ([])];
  if (Math.abs(view.back[axis]) > 0.985 || corners.some((corner) => corner[2] <= 0)) return found;
  for (const middle of cornersOf(withAxis(half, axis, 0))) {
    const [start, end] = [-1, 1].map((side) =>
      view.project(withAxis(middle, axis, side * half[axis])).slice(0, 2),
    );
    const length = Math.hypot(...plus(end, start, -1));
    const direction = plus(end, start, -1).map((each) => each / length);
    for (const side of length < 36 ? [] : [-1, 1]) {
      const outward = [side * direction[1], -side * direction[0]];
      const score = axis === 2 ? -outward[0] : outward[1] - 0.1 * outward[0];
      if (score <= best || corners.some((corner) => dot(outward, corner) - dot(outward, start) > 0.5))
        continue;
      const most = Math.floor(clamp(length / (Math.abs(direction[0]) > 0.5 ? 62 : 40), 3, 8));
      [best, found] = [score, [{ axis, middle, outward, direction, ticks: axes[axis].ticks[most - 3] }]];
    }
  }
  return found;
}

/** @param {CanvasRenderingContext2D} pen @param {SeenView} view @param {Ruler[]} rulers @param {Page["palette"]} palette */
function drawWalls(pen, view, rulers, palette) {
  const { half } = view.box;
  for (const [axis, side] of [0, 1, 2].flatMap((axis) => [
    [axis, -1],
    [axis, 1],
  ])) {
    if (view.parallel ? side * view.back[axis] > -1e-6 : side * view.eye[axis] >= half[axis]) continue;
    const [centre, first, second] = [
      withAxis([0, 0, 0], axis, side * half[axis]),
      (axis + 1) % 3,
      (axis + 2) % 3,
    ];
    const signs = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ];
    trace(
      pen,
      view,
      signs.map(([u, v]) => withAxis(withAxis(centre, first, u * half[first]), second, v * half[second])),
    );
    Object.assign(pen, { fillStyle: palette.wall, strokeStyle: palette.edge });
    pen.fill();
    pen.stroke();
    pen.strokeStyle = palette.grid;
    for (const ruler of rulers.filter((each) => each.axis !== axis)) {
      const across = 3 - axis - ruler.axis;
      for (const [position] of ruler.ticks) {
        const at = withAxis(centre, ruler.axis, position);
        trace(
          pen,
          view,
          [-1, 1].map((end) => withAxis(at, across, end * half[across])),
        );
        pen.stroke();
      }
    }
  }
}

/** @param {CanvasRenderingContext2D} pen @param {SeenView} view @param {Page["palette"]} palette */
function drawScaleBar(pen, view, palette) {
  const { bars, north } = view.box;
  const bar = bars.find(([length]) => length / view.pixel <= Math.min(120, view.size[0] / 4));
  if (!bar) return;
  const [length, base] = [bar[0] / view.pixel, view.size[1] - 10];
  pen.fillStyle = palette.background;
  pen.fillRect(4, base - 24, length + 44, 30);
  Object.assign(pen, { fillStyle: palette.text, strokeStyle: palette.text, lineWidth: 1 });
  pen.strokeRect(12, base - 4, length, 4);
  pen.fillRect(12, base - 4, length / 2, 4);
  pen.fillText(bar[1], 12 + length / 2, base - 13);
  if (north === null) return;
  pen.translate(length + 32, base - 8);
  pen.rotate((north * Math.PI) / 180);
  pen.fillText("N", 0, -9);
  pen.fill(new Path2D("M0 -3L4.5 11L0 8L-4.5 11Z"));
}

/**
 * @param {HTMLCanvasElement[]} canvases Behind the picture, and in front of it.
 * @param {SeenView} view @param {Scene["labels"]} labels @param {Page["palette"]} palette
 */
export function annotate(canvases, view, labels, palette) {
  const [behind, pen] = canvases.map((canvas) => penOf(canvas, view));
  const rulers = view.box.shown ? [0, 1, 2].flatMap((axis) => rulerAlong(view, axis)) : [];
  if (view.box.shown) drawWalls(behind, view, rulers, palette);
  Object.assign(pen, { font: "12px system-ui, sans-serif", strokeStyle: palette.background, lineWidth: 3 });
  /** @type {Vector[]} */
  const taken = [];
  /**
   * Unless others are in the way.
   * @param {string} words @param {Vector} pixel
   */
  const write = (words, [x, y]) => {
    if (x < 0 || y < 0 || x > view.size[0] || y > view.size[1]) return;
    const reach = pen.measureText(words).width / 2 + 2;
    if (taken.some(([u, v, other]) => Math.abs(x - u) < reach + other && Math.abs(y - v) < 13)) return;
    taken.push([x, y, reach]);
    pen.strokeText(words, x, y);
    pen.fillText(words, x, y);
  };
  for (const { axis, middle, outward, direction, ticks } of rulers) {
    const depths = ticks.map(([, words]) => dot(outward.map(Math.abs), [pen.measureText(words).width, 13]));
    pen.fillStyle = palette.muted;
    ticks.forEach(([position, words], index) => {
      write(
        words,
        plus(
          outward.map((each) => each * (7 + depths[index] / 2)),
          view.project(withAxis(middle, axis, position)),
        ),
      );
    });
    const [x, y] = plus(view.project(middle).slice(0, 2), outward, Math.max(0, ...depths) + 20);
    const degrees = (Math.atan2(-direction[1], direction[0]) * 180) / Math.PI;
    pen.save();
    pen.translate(x, y);
    pen.rotate((-(((degrees + 440) % 180) - 80) * Math.PI) / 180);
    pen.fillStyle = palette.text;
    pen.fillText(view.box.axes[axis].title, 0, 0);
    pen.restore();
  }
  pen.fillStyle = palette.text;
  for (const { words, position, rise } of labels) {
    const [x, y, depth] = view.project(position);
    if (depth > 0 && taken.length < 180) write(words, [x, y - rise]);
  }
  drawScaleBar(pen, view, palette);
}
