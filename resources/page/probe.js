// What lies under a pixel. It follows shepard_gui/scene/picking.py.

import { blendAt, clamp, coordinateText, placeOf, roundedTo, tableAt, valueAt } from "./data.js";
import { rectanglesOf } from "./renderer.js";
import { dot, plus } from "./view.js";

const PROBE_STEPS = 600;
/** A ray that gathers less opacity than this has passed through nothing that one can see. */
const FAINTEST = 0.06;

/** @param {Volume} volume @param {Vector} position */
const isCut = ({ cut }, position) =>
  cut?.sides.every((side, axis) => !side || (position[axis] - cut.corner[axis]) * side > 1e-4);

/**
 * How far along a ray it meets each of a shape's triangles.
 * @param {Shape} shape @param {import("./view.js").View} view @param {Vector[]} ray
 */
function depthsOfHits({ positions, triangles = new Uint32Array() }, view, [start, way]) {
  // With the ray as the third axis, a triangle is met if it lies around the origin of the other two.
  const across = [view.right, view.up].map((axis) => plus(axis, way, -dot(axis, way)));
  const [u, v, depth] = [...across, way].map((direction) => {
    const [[x, y, z], origin] = [direction, dot(start, direction)];
    return new Float64Array(positions.length / 3).map(
      (_, at) => x * positions[3 * at] + y * positions[3 * at + 1] + z * positions[3 * at + 2] - origin,
    );
  });
  const area = (/** @type {number} */ from, /** @type {number} */ to) => u[from] * v[to] - v[from] * u[to];
  const found = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const [a, b, c] = [triangles[first], triangles[first + 1], triangles[first + 2]];
    const [ofA, ofB, ofC] = [area(b, c), area(c, a), area(a, b)];
    if (Math.min(ofA, ofB, ofC) < 0 && Math.max(ofA, ofB, ofC) > 0) continue;
    found.push((ofA * depth[a] + ofB * depth[b] + ofC * depth[c]) / (ofA + ofB + ofC));
  }
  return found.filter((each) => each > 0);
}

/**
 * How far along a ray the first slice or surface lies, and the middle of what the volume shows there.
 * @param {Scene} scene @param {Choices} choices @param {Vector[]} ray
 */
function depthsAlong(scene, choices, [start, way]) {
  const { box, volume, fields } = scene;
  const [solid, pointAt] = [[Infinity], (/** @type {number} */ depth) => plus(start, way, depth)];
  for (const { axis, lower, upper } of rectanglesOf(scene, choices)) {
    const depth = (lower[axis] - start[axis]) / way[axis];
    const at = pointAt(depth);
    const isWithin = at.every((each, index) => each >= lower[index] - 1e-6 && each <= upper[index] + 1e-6);
    if (depth > 0 && isWithin && !isCut(volume, at) && !Number.isNaN(valueAt(fields[0], at)))
      solid.push(depth);
  }
  const [near, far] = [-1, 1].map((side) =>
    box.half.map(
      (half, axis) => (side * half * (way[axis] < 0 ? -1 : 1) - start[axis]) / (way[axis] || 1e-12),
    ),
  );
  const first = Math.max(...near, 0);
  const stride = (Math.min(...far) - first) / PROBE_STEPS;
  const levels = choices.levels.filter(({ shown }) => shown).map(({ value }) => value);
  const gathered = [0];
  /** @type {number[]} */
  let before = [];
  for (let step = 0; step <= PROBE_STEPS && stride > 0 && volume.kind !== "plane"; step++) {
    const at = pointAt(first + step * stride);
    const value = isCut(volume, at) ? NaN : valueAt(fields[0], at);
    const [place, support] = [placeOf(volume, value), blendAt(volume.support, at) / 255];
    const relief = [(2 * clamp(place, 1e-6, 1 - 1e-6) - 1) * box.half[2] - at[2]];
    const heights = box.relief ? relief : levels.map((level) => (support < 0.5 ? NaN : value - level));
    heights.forEach((height, index) => {
      if (height * before[index] < 0) solid.push(first + (step - height / (height - before[index])) * stride);
    });
    const opacity = Number.isNaN(value) ? 0 : (tableAt(volume, place, support)[3] / 255) ** 2;
    gathered.push(1 - (1 - gathered[step]) * (1 - opacity) ** (stride / volume.depth));
    before = heights;
  }
  const total = choices.hidden.has(volume.layer) || box.relief ? 0 : Math.max(...gathered);
  const middle = first + (gathered.findIndex((share) => share >= total / 2) - 1) * stride;
  return [Math.min(...solid), total > FAINTEST ? middle : Infinity];
}

/**
 * The values and the position under a pixel, in words; nothing where there is nothing.
 * @param {Scene} scene @param {Choices} choices @param {import("./view.js").View} view @param {Vector} pixel
 */
export function readingAt(scene, choices, view, pixel) {
  const { box, fields, measured } = scene;
  const [start, way] = view.ray(pixel);
  const [own, middle] = depthsAlong(scene, choices, [start, way]);
  const shapes = scene.shapes.filter(({ probed, layer }) => probed && !choices.hidden.has(layer));
  const solid = Math.min(own, ...shapes.flatMap((shape) => depthsOfHits(shape, view, [start, way])));
  let position = plus(start, way, solid < Infinity ? solid : middle);
  const reach = solid < Infinity && !box.flat ? view.project(position)[2] + 3 * view.pixel : Infinity;
  let [closest, sample] = [4, ""];
  for (
    let index = 0;
    measured && !choices.hidden.has(measured.layer) && index < measured.values.length;
    index++
  ) {
    const at = [...measured.positions.subarray(3 * index, 3 * index + 3)];
    const [x, y, depth] = view.project(at);
    const gap = Math.hypot(x - pixel[0], y - pixel[1]);
    if (gap >= closest || depth <= 0 || depth > reach) continue;
    [closest, position] = [gap, at];
    sample = `${measured.below[index] ? "Not detected, taken as" : "Measured:"} ${+measured.values[index].toPrecision(12)}`;
    if (fields.length > 1) sample += ` for ${measured.title}`;
  }
  if (!position.every(Number.isFinite)) return "";
  const values = fields.map((field) => {
    const value = valueAt(field, position);
    const step = Math.hypot(field.width, value - field.centre) * field.step;
    return `${field.title}${sample && ", on the grid"}: ${Number.isNaN(value) ? "no value" : roundedTo(value, step)}`;
  });
  const axes = box.flat || box.relief ? [0, 1] : [0, 1, 2];
  const place = axes.map((axis) => `${box.axes[axis].name} ${coordinateText(box, axis, position[axis])}`);
  const isFar = blendAt(scene.volume.support, position) < 128;
  return [sample, ...values, isFar ? "far from the data" : "", place.join(", ")].filter(Boolean).join(" · ");
}
