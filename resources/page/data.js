// Unpacks the page's arrays, and reads values from them.

/** @type {Record<string, any>} */
const ARRAY_TYPES = {
  int8: Int8Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  float32: Float32Array,
  float64: Float64Array,
};

/**
 * A copy of part of the page, with typed arrays and images in place of their packed forms.
 * @param {any} part @param {string[]} blobs @returns {Promise<any>}
 */
export async function unpacked(part, blobs) {
  if (part === null || typeof part !== "object") return part;
  if (Array.isArray(part)) return Promise.all(part.map((each) => unpacked(each, blobs)));
  if ("blob" in part) return unpackedBlob(part, blobs[part.blob]);
  const values = await unpacked(Object.values(part), blobs);
  return Object.fromEntries(Object.keys(part).map((key, index) => [key, values[index]]));
}

/** @param {{type: string, strides: [number, number][]}} packed @param {string} text */
async function unpackedBlob({ type, strides }, text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, index) => letters.charCodeAt(index));
  const blob = new Blob([bytes]);
  if (type === "image") {
    return createImageBitmap(blob, { premultiplyAlpha: "none", colorSpaceConversion: "none" });
  }
  const inflater = new (Reflect.get(window, "DecompressionStream"))("deflate");
  const planes = new Uint8Array(await new Response(blob.stream().pipeThrough(inflater)).arrayBuffer());
  const size = ARRAY_TYPES[type].BYTES_PER_ELEMENT;
  const [count, joined] = [planes.length / size, new Uint8Array(planes.length)];
  for (let byte = 0; byte < size; byte++) {
    for (let index = 0; index < count; index++) joined[index * size + byte] = planes[byte * count + index];
  }
  const array = new ARRAY_TYPES[type](joined.buffer);
  if (strides.length) for (let index = 0; index < count; index++) array[index] -= 128;
  for (const [stride, block] of strides) {
    for (let first = 0; first < count; first += block) {
      for (let index = first + stride; index < first + block; index++) array[index] += array[index - stride];
    }
  }
  return array;
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @param {Field} field @param {number} code */
export const decoded = (field, code) =>
  code ? field.centre + field.width * Math.sinh(field.start + (code - 1) * field.step) : NaN;

/** @param {Volume} scale @param {number} value */
export const placeOf = ({ low, high, log }, value) =>
  log ? Math.log(Math.max(value / low, 1e-30)) / Math.log(high / low) : (value - low) / (high - low);

/** @param {Volume} scale @param {number} place */
export const valueFrom = ({ low, high, log }, place) =>
  log ? low * (high / low) ** place : low + place * (high - low);

/**
 * The trilinear blend at a position; NaN beyond the lattice, and where most of it has no value.
 * @param {Lattice<ArrayLike<number>>} lattice @param {Vector} position
 * @param {(stored: number) => number} read
 */
export function blendAt({ values, counts, scale, offset }, position, read = Number, nearest = false) {
  const exact = position.map((at, axis) => at * scale[axis] + offset[axis]);
  if (exact.some((index, axis) => index < -0.51 || index > counts[axis] - 0.49)) return NaN;
  const indices = exact.map((index, axis) => clamp(nearest ? Math.round(index) : index, 0, counts[axis] - 1));
  let [sum, known] = [0, 0];
  for (let corner = 0; corner < 8; corner++) {
    let [weight, index] = [1, 0];
    for (let axis = 2; axis >= 0; axis--) {
      const above = (corner >> axis) & 1;
      weight *= above ? indices[axis] % 1 : 1 - (indices[axis] % 1);
      index = index * counts[axis] + Math.floor(indices[axis]) + above;
    }
    const value = weight ? read(values[index]) : NaN;
    if (Number.isNaN(value)) continue;
    sum += weight * value;
    known += weight;
  }
  return known < 0.5 ? NaN : sum / known;
}

/** @param {Field} field @param {Vector} position */
export const valueAt = (field, position) =>
  blendAt(field, position, (code) => decoded(field, code), field.nearest);

/**
 * The table's RGBA.
 * @param {Volume} volume @param {number} place
 */
export function tableAt({ table }, place, support = 1) {
  const [row, column] = [
    Math.round(support * (table.length / 4096 - 1)),
    Math.round(clamp(place, 0, 1) * 1023),
  ];
  return [...table.subarray((row * 1024 + column) * 4).subarray(0, 4)];
}

/**
 * With no digit finer than `step`.
 * @param {number} value @param {number} step
 */
export function roundedTo(value, step) {
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(step)) + 1;
  return Math.abs(value) < step / 2 ? 0 : Number(value.toPrecision(clamp(digits || 1, 1, 15)));
}

/** @param {Box} box @param {number} axis @param {number} position */
export function coordinateText({ axes, half }, axis, position) {
  const { centre, factor, dates } = axes[axis];
  const coordinate = position / factor + centre;
  const reach = Math.abs((half[axis] || 1e-6) / factor);
  if (!dates) return String(roundedTo(coordinate, reach / 5000));
  // To the day over months, to the minute over hours, and else to the second.
  const letters = reach > 50 * 86400 ? 10 : reach > 3600 ? 16 : 19;
  return new Date(coordinate * 1000).toISOString().slice(0, letters).replace("T", " ");
}
