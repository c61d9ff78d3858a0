// The chores of WebGL: programs, their uniforms, textures and buffers.

import { PROGRAMS } from "./shaders.js";

/** @typedef {{target: number, texture: WebGLTexture | null}} Texture */
/** @typedef {Record<string, number | boolean | number[] | Texture>} Uniforms */

export class Gpu {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    /** @type {Map<string, {program: WebGLProgram, uniforms: WebGLActiveInfo[]}>} */
    this.programs = new Map();
    /**
     * What frees the memory of the present scene.
     * @type {(() => void)[]}
     */
    this.releases = [];
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
  }

  release() {
    for (const release of this.releases.splice(0)) release();
  }

  /** @param {keyof typeof PROGRAMS} name @param {Uniforms} values @param {Record<string, number | boolean>} macros */
  use(name, values, macros = {}) {
    const { gl } = this;
    const head = Object.entries(macros)
      .map(([macro, value]) => `#define ${macro} ${Number(value)}\n`)
      .join("");
    const { program, uniforms } = this.programs.get(name + head) ?? this.link(name, head);
    gl.useProgram(program);
    let unit = 0;
    for (const { name, type } of uniforms) {
      const [location, value] = [gl.getUniformLocation(program, name), values[name.replace("[0]", "")]];
      if (typeof value === "object" && "texture" in value) {
        gl.activeTexture(gl.TEXTURE0 + unit);
        gl.bindTexture(value.target, value.texture);
        gl.uniform1i(location, unit++);
        continue;
      }
      const numbers = [value ?? []].flat().map(Number);
      if (!numbers.length) continue;
      if (type === gl.FLOAT) gl.uniform1fv(location, numbers);
      if (type === gl.FLOAT_VEC2) gl.uniform2fv(location, numbers);
      if (type === gl.FLOAT_VEC3) gl.uniform3fv(location, numbers);
      if (type === gl.FLOAT_VEC4) gl.uniform4fv(location, numbers);
    }
  }

  /** @param {keyof typeof PROGRAMS} name @param {string} head */
  link(name, head) {
    const { gl } = this;
    const program = /** @type {WebGLProgram} */ (gl.createProgram());
    const logs = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, index) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, `#version 300 es\n${head}${PROGRAMS[name][index]}`);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
      return gl.getShaderInfoLog(shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error(`The graphics card cannot draw it. ${logs.join(" ")}${gl.getProgramInfoLog(program)}`);
    }
    const length = gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS);
    const uniforms = Array.from({ length }, (_, index) => gl.getActiveUniform(program, index) ?? []).flat();
    this.programs.set(name + head, { program, uniforms });
    return { program, uniforms };
  }

  /**
   * @param {Vector} counts Two or three.
   * @param {number[]} formats The internal format, the format and the type.
   * @param {any} pixels An array, an image or null.
   * @returns {Texture}
   */
  texture(counts, [internal, format, type], pixels, nearest = false) {
    const { gl } = this;
    const [x, y, z] = counts;
    const [target, texture] = [z ? gl.TEXTURE_3D : gl.TEXTURE_2D, gl.createTexture()];
    if (Math.max(...counts) > gl.getParameter(z ? gl.MAX_3D_TEXTURE_SIZE : gl.MAX_TEXTURE_SIZE)) {
      throw new Error("It is too large for this graphics card.");
    }
    gl.bindTexture(target, texture);
    if (z) gl.texImage3D(target, 0, internal, x, y, z, 0, format, type, pixels);
    else gl.texImage2D(target, 0, internal, x, y, 0, format, type, pixels);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(target, filter, nearest ? gl.NEAREST : gl.LINEAR);
    }
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T, gl.TEXTURE_WRAP_R]) {
      gl.texParameteri(target, wrap, gl.CLAMP_TO_EDGE);
    }
    this.releases.push(() => gl.deleteTexture(texture));
    return { target, texture };
  }

  /**
   * A shape's arrays, at the locations that the shaders name.
   * @param {Shape} shape
   */
  vertices({ kind, positions, colours, normals, uv, triangles }) {
    const { gl } = this;
    const vertices = gl.createVertexArray();
    /** @param {number} target @param {ArrayBufferView} array */
    const upload = (target, array) => {
      const buffer = gl.createBuffer();
      gl.bindBuffer(target, buffer);
      gl.bufferData(target, array, gl.STATIC_DRAW);
      this.releases.push(() => gl.deleteBuffer(buffer));
    };
    gl.bindVertexArray(vertices);
    if (triangles) upload(gl.ELEMENT_ARRAY_BUFFER, triangles);
    const white = () => new Uint8Array((positions.length / 3) * 4).fill(255);
    const [ends, types] = [kind === "lines" ? 2 : 1, [gl.FLOAT, gl.UNSIGNED_BYTE, gl.BYTE, gl.FLOAT]];
    [positions, colours ?? white(), normals, uv].forEach((array, index) => {
      if (!array) return;
      upload(gl.ARRAY_BUFFER, array);
      const count = [3, 4, 3, 2][index];
      const bytes = count * array.BYTES_PER_ELEMENT;
      for (let end = 0; end < ends; end++) {
        gl.enableVertexAttribArray(index + 2 * end);
        gl.vertexAttribPointer(index + 2 * end, count, types[index], true, ends * bytes, end * bytes);
        gl.vertexAttribDivisor(index + 2 * end, ends - 1);
      }
    });
    this.releases.push(() => gl.deleteVertexArray(vertices));
    return vertices;
  }
}
