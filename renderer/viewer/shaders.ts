const VERTEX = `#version 300 es
layout(location = 0) in vec3 place; // clip x, y and depth
layout(location = 1) in vec2 source;
out vec2 at;
void main() {
  at = source;
  gl_Position = vec4(place.xy * place.z, 0.0, place.z);
}`;

const fragment = (colour: string): string => `#version 300 es
precision highp float;
uniform sampler2D tile;
uniform sampler2D under;
uniform float strength;
in vec2 at;
out vec4 colour;
void main() {
  vec4 own = texture(tile, at);
  ${colour}
}`;

export interface Program {
  handle: WebGLProgram;
  /** The opacity, or the gain of a difference. */
  strength: WebGLUniformLocation | null;
}

function link(gl: WebGL2RenderingContext, fragmentSource: string): Program {
  const handle = gl.createProgram();
  for (const [type, source] of [[gl.VERTEX_SHADER, VERTEX] as const, [gl.FRAGMENT_SHADER, fragmentSource] as const]) {
    const shader = gl.createShader(type);
    if (!shader) continue;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(handle, shader);
  }
  gl.linkProgram(handle);
  gl.useProgram(handle);
  gl.uniform1i(gl.getUniformLocation(handle, 'under'), 1);
  return { handle, strength: gl.getUniformLocation(handle, 'strength') };
}

/** Two programs rather than a branch, which a software renderer would pay for at every pixel. */
export function linkPrograms(gl: WebGL2RenderingContext): Record<'plain' | 'difference', Program> {
  const difference = `
    vec4 other = texelFetch(under, ivec2(gl_FragCoord.xy), 0);
    colour = vec4(min(abs(own.rgb - other.rgb) * strength, 1.0), 1.0) * own.a * other.a;`;
  return {
    plain: link(gl, fragment('colour = vec4(own.rgb, 1.0) * own.a * strength;')),
    difference: link(gl, fragment(difference)),
  };
}
