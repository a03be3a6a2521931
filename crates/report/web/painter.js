// WebGL2 drawing of two kinds of shape: filled triangles, and strokes with round ends.
// A stroke without length is a disc.

/** @import { Camera } from "passus/camera.js" */
/** @typedef {[number, number, number]} Colour Red, green and blue from 0 to 1. */

/** Both ends' x and y and the radius in metres, then the colour. */
export const STROKE_SIZE = 8;

const HEAD = `#version 300 es
precision highp float;
uniform vec2 centre;
uniform vec2 halfSize;
uniform float pixelsPerMetre;
`;

const FILL_CORNERS = `${HEAD}
layout(location = 0) in vec2 corner;
void main() { gl_Position = vec4((corner - centre) * pixelsPerMetre / halfSize, 0, 1); }`;

const FILL_PIXELS = `${HEAD}
uniform vec3 colour;
out vec4 result;
void main() { result = vec4(colour, 1); }`;

const STROKE_CORNERS = `${HEAD}
uniform float leastRadius;
layout(location = 0) in vec4 ends;
layout(location = 1) in vec4 look;
out vec2 local;
flat out vec2 size;
flat out vec3 colour;
void main() {
  vec2 run = (ends.zw - ends.xy) * pixelsPerMetre;
  vec2 along = length(run) > 0.0 ? normalize(run) : vec2(1, 0);
  size = vec2(length(run) / 2.0, max(look.x * pixelsPerMetre, leastRadius));
  local = (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0) * (vec2(size.x, 0) + size.y + 1.0);
  colour = look.yzw;
  vec2 middle = ((ends.xy + ends.zw) / 2.0 - centre) * pixelsPerMetre;
  gl_Position = vec4((middle + along * local.x + vec2(-along.y, along.x) * local.y) / halfSize, 0, 1);
}`;

const STROKE_PIXELS = `${HEAD}
in vec2 local;
flat in vec2 size;
flat in vec3 colour;
out vec4 result;
void main() {
  float depth = size.y - length(vec2(max(abs(local.x) - size.x, 0.0), local.y));
  result = vec4(colour, clamp(depth + 0.5, 0.0, 1.0));
}`;

export class Painter {
  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
    this.filling = link(gl, FILL_CORNERS, FILL_PIXELS);
    this.stroking = link(gl, STROKE_CORNERS, STROKE_PIXELS);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  }

  /**
   * Begins a picture.
   * @param {Camera} camera
   * @param {Colour} background
   */
  clear(camera, background) {
    const { gl } = this;
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    gl.viewport(0, 0, width, height);
    gl.clearColor(...background, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    for (const program of [this.filling, this.stroking]) {
      gl.useProgram(program);
      gl.uniform2f(gl.getUniformLocation(program, "centre"), camera.x, camera.y);
      gl.uniform2f(gl.getUniformLocation(program, "halfSize"), width / 2, height / 2);
      gl.uniform1f(gl.getUniformLocation(program, "pixelsPerMetre"), (camera.pixelsPerMetre * width) / camera.width);
    }
  }

  /**
   * @param {Float32Array} corners The x and y of three corners for each triangle.
   * @param {Colour} colour
   */
  fill(corners, colour) {
    const { gl } = this;
    gl.useProgram(this.filling);
    gl.uniform3fv(gl.getUniformLocation(this.filling, "colour"), colour);
    gl.bufferData(gl.ARRAY_BUFFER, corners, gl.STREAM_DRAW);
    gl.enableVertexAttribArray(0);
    gl.disableVertexAttribArray(1);
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
    gl.vertexAttribDivisor(0, 0);
    gl.drawArrays(gl.TRIANGLES, 0, corners.length / 2);
  }

  /**
   * @param {Float32Array} strokes
   * @param {number} leastRadius In pixels, so that nothing vanishes on a large plan.
   */
  stroke(strokes, leastRadius) {
    const { gl } = this;
    gl.useProgram(this.stroking);
    gl.uniform1f(gl.getUniformLocation(this.stroking, "leastRadius"), leastRadius * devicePixelRatio);
    gl.bufferData(gl.ARRAY_BUFFER, strokes, gl.STREAM_DRAW);
    for (const attribute of [0, 1]) {
      gl.enableVertexAttribArray(attribute);
      gl.vertexAttribPointer(attribute, 4, gl.FLOAT, false, 4 * STROKE_SIZE, 16 * attribute);
      gl.vertexAttribDivisor(attribute, 1);
    }
    gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, strokes.length / STROKE_SIZE);
  }
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {string} corners
 * @param {string} pixels
 * @returns {WebGLProgram}
 */
function link(gl, corners, pixels) {
  const program = gl.createProgram();
  for (const { kind, source } of [
    { kind: gl.VERTEX_SHADER, source: corners },
    { kind: gl.FRAGMENT_SHADER, source: pixels },
  ]) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program) ?? "no shaders");
  return program;
}
