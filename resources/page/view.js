// What a camera sees, and how the reader moves it. It follows shepard_gui/scene/geometry/view.py.

import { clamp } from "./data.js";

/** @param {Vector} a @param {Vector} b */
export const dot = (a, b) => a.reduce((sum, each, index) => sum + each * b[index], 0);
/** @param {Vector} a @param {Vector} b */
export const plus = (a, b, times = 1) => a.map((each, index) => each + times * b[index]);
/** @param {Vector} vector @param {number} axis @param {number} value */
export const withAxis = (vector, axis, value) => vector.map((each, index) => (index === axis ? value : each));
/** @param {Vector} half */
export const cornersOf = (half) =>
  [0, 1, 2, 3, 4, 5, 6, 7].map((corner) => half.map((side, axis) => ((corner >> axis) & 1 ? side : -side)));

/** The eye's distance from the focus, in spans. */
const DISTANCE = 2.4;

/** Pixels are those of CSS, from the top left. */
export class View {
  /** @param {Box} box @param {Camera} camera @param {Vector} size */
  constructor(box, camera, size) {
    this.box = box;
    this.camera = camera;
    this.size = size;
    const angles = box.flat ? [0, 90] : [camera.azimuth, camera.elevation];
    const [turn, lift] = angles.map((degrees) => (degrees * Math.PI) / 180);
    this.parallel = box.flat || camera.parallel;
    this.right = [Math.cos(turn), Math.sin(turn), 0];
    this.up = [-Math.sin(turn) * Math.sin(lift), Math.cos(turn) * Math.sin(lift), Math.cos(lift)];
    this.back = [Math.sin(turn) * Math.cos(lift), -Math.cos(turn) * Math.cos(lift), Math.sin(lift)];
    this.diagonal = 2 * Math.hypot(...box.half) || 1;
    /** The sizes of a nominal pixel, for points and for lines. */
    this.pointUnit = Math.max(0.6, Math.min(size[0] / 760, size[1] / 700));
    this.unit = Math.max(0.9, this.pointUnit);
    this.focus = [0, 0, 0];
    this.span = this.diagonal;
    this.fit();
    this.focus = camera.focus ?? this.focus;
    this.span = camera.span ?? this.span;
  }

  /** The size of a pixel at the focus. */
  get pixel() {
    return this.span / Math.min(...this.size);
  }

  get distance() {
    return DISTANCE * this.span + (this.parallel ? 2 * this.diagonal : 0);
  }

  get eye() {
    return plus(this.focus, this.back, this.distance);
  }

  /** The nearest and the farthest distance that are drawn. */
  get depths() {
    const [middle, reach] = [dot(this.eye, this.back), 1.5 * this.diagonal];
    return [Math.max(middle - reach, this.distance / 100), Math.max(middle + reach, this.distance)];
  }

  /**
   * The pixel's x and y, and the distance in front of the eye.
   * @param {Vector} position
   */
  project(position) {
    const offset = plus(position, this.focus, -1);
    const depth = this.distance - dot(offset, this.back);
    const zoom = (this.parallel ? 1 : this.distance / Math.max(depth, 1e-6)) / this.pixel;
    const [x, y] = [dot(offset, this.right) * zoom, dot(offset, this.up) * zoom];
    return [this.size[0] / 2 + x, this.size[1] / 2 - y, depth];
  }

  /**
   * The start and the unit direction of a pixel's line of sight.
   * @param {Vector} pixel
   */
  ray(pixel) {
    const offset = this.across(plus(pixel, this.size, -0.5));
    if (this.parallel) return [plus(this.eye, offset), this.back.map((each) => -each)];
    const direction = plus(offset, this.back, -this.distance);
    return [this.eye, direction.map((each) => each / Math.hypot(...direction))];
  }

  /**
   * About the middle of the box while that is in sight.
   * @param {Vector} shift @returns {Camera}
   */
  orbited([right, down]) {
    const azimuth = this.camera.azimuth - right * 0.35;
    const elevation = clamp(this.camera.elevation + down * 0.35, -90, 90);
    const camera = { ...this.panned([0, 0]), azimuth, elevation };
    if (Math.hypot(...this.focus) > this.span / 4) return camera;
    const turned = new View(this.box, camera, this.size);
    const [x, y, z] = [this.right, this.up, this.back].map((way) => dot(way, this.focus));
    return { ...camera, focus: plus(plus(plus([0, 0, 0], turned.right, x), turned.up, y), turned.back, z) };
  }

  /** @param {Vector} shift @returns {Camera} */
  panned(shift) {
    return { ...this.camera, focus: plus(this.focus, this.across(shift), -1), span: this.span };
  }

  /**
   * What is under the pixel stays there.
   * @param {number} factor @param {Vector} pixel @returns {Camera}
   */
  zoomed(factor, pixel) {
    const span = clamp(this.span / factor, 1e-3, 50);
    const towards = this.across(plus(pixel, this.size, -0.5));
    return { ...this.camera, focus: plus(this.focus, towards, 1 - span / this.span), span };
  }

  /** @param {Vector} shift */
  across([right, down]) {
    return this.right.map((each, axis) => (each * right - this.up[axis] * down) * this.pixel);
  }

  fit() {
    // Left and top, then right and bottom, for the axes' labels.
    const before = [this.box.axes[2].dates ? 116 : 72, 20];
    const after = [this.box.flat ? 20 : 44, this.box.bars.length ? 84 : 56];
    const room = this.size.map((side, axis) => Math.max(side - before[axis] - after[axis], side / 3));
    for (let round = 0; round < 6; round++) {
      const seen = cornersOf(this.box.half).map((corner) => this.project(corner));
      const [least, most] = [Math.min, Math.max].map((end) =>
        [0, 1].map((axis) => end(...seen.map((each) => each[axis]))),
      );
      const miss = [0, 1].map((i) => (least[i] + most[i] - this.size[i] - before[i] + after[i]) / 2);
      this.focus = plus(this.focus, this.across(miss));
      this.span *= Math.max(...room.map((side, axis) => (most[axis] - least[axis]) / side)) || 1;
    }
  }
}
