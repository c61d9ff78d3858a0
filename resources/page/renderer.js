// Draws a scene as the window does: solid shapes, faint ones, and the volume up to what is solid.

import { clamp, decoded, placeOf, tableAt } from "./data.js";
import { Gpu } from "./gpu.js";
import { MOST_LEVELS } from "./shaders.js";
import { plus, withAxis } from "./view.js";

/** @typedef {import("./gpu.js").Uniforms} Uniforms */

/**
 * The faces and the slices that are shown.
 * @param {Scene} scene @param {Choices} choices
 */
export function rectanglesOf({ box, volume }, { hidden, slices }) {
  const lower = box.half.map((side) => -side);
  const moved = slices.map(({ position }, axis) => ({
    axis,
    lower: withAxis(lower, axis, position),
    upper: withAxis(box.half, axis, position),
  }));
  return [
    ...(hidden.has(volume.layer) ? [] : volume.faces),
    ...moved.filter(({ axis }) => slices[axis].shown),
  ];
}

/**
 * Uniforms that lead from a position into a lattice's texture.
 * @param {string} name @param {Lattice<unknown>} lattice
 */
function placing(name, { counts, scale, offset }) {
  return {
    [`${name}Scale`]: counts.map((count, axis) => scale[axis] / count),
    [`${name}Offset`]: counts.map((count, axis) => (offset[axis] + 0.5) / count),
  };
}

/**
 * What `fieldAt` in the shaders blends.
 * @param {Field} field @param {Volume} volume
 */
function texelsOf(field, volume) {
  const middle = Math.sqrt(volume.low * volume.high);
  const codes = new Float32Array(3 << (8 * field.values.BYTES_PER_ELEMENT));
  for (let code = 1; code < codes.length / 3; code++) {
    const value = decoded(field, code);
    const place = placeOf(volume, value);
    codes.set([clamp(place, -1, 2), clamp(volume.log ? value / middle : place, -6e4, 6e4), 1], 3 * code);
  }
  const texels = new Float32Array(3 * field.values.length);
  for (let index = 0; index < field.values.length; index++) {
    for (let part = 0; part < 3; part++) texels[3 * index + part] = codes[3 * field.values[index] + part];
  }
  return texels;
}

/**
 * As in shepard_gui/scene/layers/points.py: a small point has no room for an outline.
 * @param {Shape} shape @param {import("./view.js").View} view
 */
function rimOf({ mark, width }, { box, pointUnit }) {
  const size = (width * pointUnit) / (mark === "triangle" ? 1.45 : 1);
  const least = (box.flat || box.relief) && size >= 2 ? 0.4 : 0;
  return mark === "square" ? 0 : least + (1 - least) * clamp((size - 4) / 3, 0, 1);
}

export class Renderer {
  /** @param {WebGL2RenderingContext} gl @param {Vector} outline The colour of a slice's edge. */
  constructor(gl, outline) {
    this.gl = gl;
    this.gpu = new Gpu(gl);
    this.outline = outline;
    this.solid = gl.createFramebuffer();
    /** @type {Uniforms} */
    this.ofScene = {};
    /** @type {{shape: Shape, vertices: WebGLVertexArrayObject | null, image?: import("./gpu.js").Texture}[]} */
    this.shapes = [];
    /** @type {import("./gpu.js").Texture | null} */
    this.depths = null;
  }

  /** @param {Scene} scene */
  load({ box, lamp, fields: [field], volume, shapes }) {
    const { gl, gpu } = this;
    gpu.release();
    const [bytes, colours] = [gl.R8, gl.RGBA8].map((internal, isRgba) => [
      internal,
      isRgba ? gl.RGBA : gl.RED,
      gl.UNSIGNED_BYTE,
    ]);
    const floats = [gl.getExtension("OES_texture_float_linear") ? gl.RGB32F : gl.RGB16F, gl.RGB, gl.FLOAT];
    const lines = new Float32Array([...volume.isolines, 0]);
    this.depths = gpu.texture([1, 1], bytes, null, true);
    this.ofScene = {
      field: gpu.texture(field.counts, floats, texelsOf(field, volume), field.nearest),
      support: gpu.texture(volume.support.counts, bytes, volume.support.values),
      light: gpu.texture(volume.light.counts, bytes, volume.light.values),
      table: gpu.texture([1024, volume.table.length / 4096], colours, volume.table),
      fade: gpu.texture([volume.fade.length / 4, 1], colours, volume.fade),
      isolines: gpu.texture([lines.length, 1], [gl.R32F, gl.RED, gl.FLOAT], lines, true),
      ...placing("field", field),
      ...placing("support", volume.support),
      ...placing("light", volume.light),
      ...(volume.cut ?? { sides: [0, 0, 0] }),
      isolineCount: volume.isolines.length,
      decades: volume.log ? Math.log(volume.high / volume.low) : 0,
      cyclic: field.cyclic,
      lamp: lamp ?? [0, 0, 0],
      halves: box.half,
      voxel: field.scale.map((scale) => (field.nearest ? 0.1 : 0.4) / Math.abs(scale || 1)),
      thickness: volume.depth,
    };
    // A map has no depth but its lifts, and points blend with whatever is already there.
    const order = (/** @type {Shape} */ shape) => (box.flat ? shape.lift : Number(shape.kind === "points"));
    this.shapes = [...shapes]
      .sort((a, b) => order(a) - order(b))
      .map((shape) => ({
        shape,
        vertices: gpu.vertices(shape),
        image: shape.image && gpu.texture([shape.image.width, shape.image.height], colours, shape.image),
      }));
  }

  /**
   * @param {Scene} scene @param {Choices} choices @param {import("./view.js").View} view
   * @param {number} ratio The canvas's pixels for one of the view's.
   */
  draw(scene, choices, view, ratio) {
    const { gl } = this;
    const { volume } = scene;
    const [width, height] = view.size.map((side) => Math.max(1, Math.round(side * ratio)));
    if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
    const levels = choices.levels
      .filter(({ shown }) => shown)
      .slice(0, MOST_LEVELS)
      .sort((a, b) => a.value - b.value);
    const { eye, right, up, back, depths, parallel } = view;
    const uniforms = {
      ...this.ofScene,
      ...{ eye, right, up, back, depths, parallel, focal: view.distance, size: [width, height], lift: 0 },
      zoom: view.size.map((side) => 2 / side / view.pixel),
      width: view.unit * ratio,
      levelCount: levels.length,
      levels: levels.map(({ value }) => placeOf(volume, value)),
      levelColours: levels.flatMap(({ value, colour, opacity }) => {
        const own = colour ?? tableAt(volume, placeOf(volume, value)).slice(0, 3);
        return [...own.map((byte) => byte / 255), opacity];
      }),
    };
    const surfaces = (/** @type {number} */ pass, leastCover = 0) => {
      gl.depthMask(pass >= 0);
      this.drawRectangles(scene, choices, { ...uniforms, pass });
      this.drawShapes(choices, view, ratio, { ...uniforms, pass, leastCover });
      gl.depthMask(true);
    };
    gl.viewport(0, 0, width, height);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(scene.box.flat ? gl.ALWAYS : gl.LEQUAL);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    surfaces(scene.box.flat ? 0 : 1);
    if (scene.box.flat) return;
    const medium = !choices.hidden.has(volume.layer);
    // A medium lies over faint surfaces, as in the window; an isosurface hides only those behind it.
    if (medium) surfaces(-1);
    if (volume.slices.length && (medium || levels.length)) {
      // A point's soft edge ends no ray, or the background would show as a ring around it.
      const solid = this.depthsOf(() => surfaces(1, 0.6), width, height);
      const voxel = Math.min(...scene.fields[0].scale.map((scale) => 1 / Math.abs(scale)));
      const stride = clamp(voxel / 2, view.diagonal / 300, view.diagonal / 150) * (ratio < 1 ? 1.5 : 1);
      const [SHADED, MAXIMUM] = ["shaded", "maximum"].map((kind) => medium && volume.kind === kind);
      const macros = { MEDIUM: medium, SHADED, MAXIMUM, LEVELS: levels.length };
      this.gpu.use("rays", { ...uniforms, solid, stride, pass: 0 }, macros);
      gl.bindVertexArray(null);
      gl.depthFunc(gl.ALWAYS);
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
      gl.depthFunc(gl.LEQUAL);
      if (!medium) this.drawDepths(() => surfaces(1));
    }
    if (!medium) surfaces(-1);
  }

  /** @param {() => void} draw */
  drawDepths(draw) {
    this.gl.colorMask(false, false, false, false);
    draw();
    this.gl.colorMask(true, true, true, true);
  }

  /**
   * As a texture.
   * @param {() => void} draw @param {number} width @param {number} height
   */
  depthsOf(draw, width, height) {
    const { gl } = this;
    const depths = /** @type {import("./gpu.js").Texture} */ (this.depths);
    gl.bindTexture(gl.TEXTURE_2D, depths.texture);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.DEPTH_COMPONENT24,
      width,
      height,
      0,
      gl.DEPTH_COMPONENT,
      gl.UNSIGNED_INT,
      null,
    );
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.solid);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, depths.texture, 0);
    gl.drawBuffers([gl.NONE]);
    gl.clear(gl.DEPTH_BUFFER_BIT);
    draw();
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    return depths;
  }

  /** @param {Scene} scene @param {Choices} choices @param {Uniforms} uniforms */
  drawRectangles(scene, choices, uniforms) {
    const { gl } = this;
    const isPlane = scene.volume.kind === "plane";
    const outline = [...this.outline.map((byte) => byte / 255), Number(!isPlane)];
    gl.bindVertexArray(null);
    for (const { axis, lower, upper } of rectanglesOf(scene, choices)) {
      const sides = plus(upper, lower, -1);
      const [across, upward] = [1, 2].map((next) =>
        withAxis([0, 0, 0], (axis + next) % 3, sides[(axis + next) % 3]),
      );
      this.gpu.use("slice", {
        ...uniforms,
        lower,
        across,
        upward,
        outline,
        ...(isPlane ? {} : { levelCount: 0 }),
      });
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
  }

  /** @param {Choices} choices @param {import("./view.js").View} view @param {number} ratio @param {Uniforms} uniforms */
  drawShapes({ hidden }, view, ratio, uniforms) {
    const { gl } = this;
    for (const { shape, vertices, image } of this.shapes) {
      const [isPoints, count] = [shape.kind === "points", shape.positions.length / 3];
      if (hidden.has(shape.layer) || (isPoints && uniforms.pass === -1)) continue;
      this.gpu.use(shape.kind, {
        ...uniforms,
        ...(isPoints && {
          pass: 0,
          rim: rimOf(shape, view),
          mark: ["disc", "triangle", "square"].indexOf(shape.mark),
        }),
        image: image ?? uniforms.table,
        textured: Boolean(image),
        lit: shape.lit,
        colour: shape.colour.map((byte) => byte / 255),
        width: Math.max(1, shape.width * (isPoints ? view.pointUnit : view.unit) * ratio),
        lift: shape.lift * view.unit * view.pixel,
      });
      gl.bindVertexArray(vertices);
      if (shape.triangles) gl.drawElements(gl.TRIANGLES, shape.triangles.length, gl.UNSIGNED_INT, 0);
      else if (isPoints) gl.drawArrays(gl.POINTS, 0, count);
      else gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, count / 2);
    }
  }
}
