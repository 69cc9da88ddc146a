import type { Layer } from './layer.ts';

/** The texture units, by the name of their sampler. */
export const UNITS = { tile: 0, under: 1, tones: 2 };

const VERTEX = `#version 300 es
layout(location = 0) in vec3 place; // clip x, y and depth
layout(location = 1) in vec2 source;
out vec2 at;
void main() {
  at = source;
  gl_Position = vec4(place.xy * place.z, 0.0, place.z);
}`;

const FRAGMENT = `
precision highp float;
uniform sampler2D tile;
uniform sampler2D under;
uniform sampler2D tones;
uniform float strength; // the opacity, or the gain of a difference
in vec2 at;
out vec4 colour;
void main() {
  vec4 own = texture(tile, at);
#ifdef TONES
  ivec3 level = ivec3(own.rgb * 255.0 + 0.5);
  for (int channel = 0; channel < 3; channel++) own[channel] = texelFetch(tones, ivec2(level[channel], 0), 0)[channel];
#endif
#ifdef DIFFERENCE
  vec4 other = texelFetch(under, ivec2(gl_FragCoord.xy), 0);
  colour = vec4(min(abs(own.rgb - other.rgb) * strength, 1.0), 1.0) * own.a * other.a;
#else
  colour = vec4(own.rgb, 1.0) * own.a * strength;
#endif
}`;

function link(gl: WebGL2RenderingContext, defines: string): WebGLProgram {
  const program = gl.createProgram();
  const sources = [
    [gl.VERTEX_SHADER, VERTEX],
    [gl.FRAGMENT_SHADER, `#version 300 es\n${defines}${FRAGMENT}`],
  ] as const;
  for (const [type, source] of sources) {
    const shader = gl.createShader(type);
    if (!shader) continue;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  for (const [name, unit] of Object.entries(UNITS)) gl.uniform1i(gl.getUniformLocation(program, name), unit);
  return program;
}

/** A program for each kind of layer, rather than branches that a software renderer would pay for at every pixel. */
export class Programs {
  private readonly linked: Record<string, WebGLProgram> = {};

  constructor(private readonly gl: WebGL2RenderingContext) {}

  useFor({ difference, opacity = 1, tones }: Omit<Layer, 'picture'>): void {
    const { gl } = this;
    const defines = (tones ? '#define TONES\n' : '') + (difference ? '#define DIFFERENCE\n' : '');
    const program = (this.linked[defines] ??= link(gl, defines));
    gl.useProgram(program);
    gl.uniform1f(gl.getUniformLocation(program, 'strength'), difference ?? opacity);
    if (!tones) return;
    gl.activeTexture(gl.TEXTURE0 + UNITS.tones);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, tones.length / 4, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, tones);
    gl.activeTexture(gl.TEXTURE0 + UNITS.tile);
  }
}
