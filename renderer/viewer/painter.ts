import type { Box, Point, Size } from '../../native-worker/api/geometry.ts';
import type { Layer } from './layer.ts';
import { Programs, UNITS } from './shaders.ts';
import { createTexture, type Texture, Textures } from './textures.ts';
import { areaOf, placementOf, type TilePlacement, visibleTiles } from './tiling.ts';

export interface ViewerScene {
  layers: Layer[];
  /** The size of the image whose pixels the layers' transforms start from. */
  content: Size;
  canvas: Size;
  toCanvas(point: Point): Point;
}

export interface Painted {
  /** Every layer that shows was drawn at full sharpness. */
  complete: boolean;
  failure?: string;
}

/** From here on pixels are drawn as squares. */
const BLOCKY_MAGNIFICATION = 4;
/** Lens distortion is drawn as straight between this many cuts of a tile. */
const BENT_CUTS = 12;
const FLOATS_PER_VERTEX = 5;
const CELL_CORNERS = [0, 1, 2, 1, 2, 3].map((corner) => [corner & 1, corner >> 1]);

function meshOf(area: Box, texture: Texture, place: TilePlacement, canvas: Size, cuts: number): Float32Array {
  const vertices: number[] = [];
  for (let cell = 0; cell < cuts * cuts; cell++) {
    for (const [across, down] of CELL_CORNERS) {
      const x = area.x + (area.width * ((cell % cuts) + across)) / cuts;
      const y = area.y + (area.height * (Math.floor(cell / cuts) + down)) / cuts;
      const [canvasX, canvasY, depth] = place(x, y);
      vertices.push((2 * canvasX) / canvas.width - 1, 1 - (2 * canvasY) / canvas.height, depth);
      vertices.push((x - texture.area.x) / texture.area.width, (y - texture.area.y) / texture.area.height);
    }
  }
  return new Float32Array(vertices);
}

/** Draws layers of tiles with WebGL. Each pixel is drawn once per layer, which keeps software rendering usable. */
export class Painter {
  readonly textures: Textures;
  private readonly programs: Programs;
  /** Holds what lies under a difference layer. */
  private readonly under: { buffer: WebGLFramebuffer; texture: WebGLTexture; size?: string };

  constructor(readonly gl: WebGL2RenderingContext) {
    this.textures = new Textures(gl);
    this.programs = new Programs(gl);
    gl.activeTexture(gl.TEXTURE0 + UNITS.tones);
    createTexture(gl);
    gl.activeTexture(gl.TEXTURE0 + UNITS.under);
    this.under = { buffer: gl.createFramebuffer(), texture: createTexture(gl) };
    gl.activeTexture(gl.TEXTURE0);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 4 * FLOATS_PER_VERTEX, 0);
    gl.vertexAttribPointer(1, 2, gl.FLOAT, false, 4 * FLOATS_PER_VERTEX, 12);
    gl.enableVertexAttribArray(0);
    gl.enableVertexAttribArray(1);
    gl.enable(gl.BLEND);
    gl.enable(gl.SCISSOR_TEST);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
  }

  paint(scene: ViewerScene): Painted {
    const { gl } = this;
    const { width, height } = scene.canvas;
    if (gl.canvas.width !== width || gl.canvas.height !== height) Object.assign(gl.canvas, { width, height });
    gl.viewport(0, 0, width, height);
    const shown = scene.layers.filter(({ opacity }) => opacity !== 0);
    const hasDifference = shown.some(({ difference }) => difference);
    this.startOn(hasDifference ? this.underBuffer(scene.canvas) : null, scene.canvas);

    let complete = true;
    for (const layer of shown) {
      if (layer.difference) this.startOn(null, scene.canvas);
      if (layer.from !== undefined) this.clearFrom(layer.from, scene.canvas);
      // Nearest pixels would show as differences where there are none.
      complete = this.draw(layer, scene, !hasDifference) && complete;
    }
    if (complete) for (const layer of scene.layers) this.fetch(layer, scene);
    this.textures.trim();
    return { complete, failure: shown.map(({ picture }) => this.textures.failureOf(picture)).find(Boolean) };
  }

  /** Draws one blank triangle, because drivers put off compiling until a shader is used. */
  rehearse(): void {
    const { gl } = this;
    this.programs.useFor({});
    const texture = createTexture(gl);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(0, 0, 1, 0, 0, 1, 0, 1, 1, 0, 0, 1, 1, 0, 1), gl.STREAM_DRAW);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    gl.flush();
    gl.deleteTexture(texture);
  }

  private fetch(layer: Layer, { content, canvas, toCanvas }: ViewerScene): void {
    const tiles = visibleTiles(layer.picture, placementOf(layer, content, toCanvas), canvas);
    for (const { address } of tiles) this.textures.want(layer.picture, address);
  }

  private draw(layer: Layer, { content, canvas, toCanvas }: ViewerScene, mayBeBlocky: boolean): boolean {
    const { gl } = this;
    const { picture, transform } = layer;
    this.programs.useFor(layer);
    const place = placementOf(layer, content, toCanvas);
    let complete = true;
    for (const { address, magnification } of visibleTiles(picture, place, canvas)) {
      const isSharp = this.textures.want(picture, address);
      complete &&= isSharp;
      const texture = this.textures.bestFor(picture, address);
      if (!texture) continue;
      const isBlocky = mayBeBlocky && isSharp && magnification >= BLOCKY_MAGNIFICATION;
      gl.bindTexture(gl.TEXTURE_2D, texture.handle);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, isBlocky ? gl.NEAREST : gl.LINEAR);
      const mesh = meshOf(areaOf(picture, address), texture, place, canvas, transform?.radial ? BENT_CUTS : 1);
      gl.bufferData(gl.ARRAY_BUFFER, mesh, gl.STREAM_DRAW);
      gl.drawArrays(gl.TRIANGLES, 0, mesh.length / FLOATS_PER_VERTEX);
    }
    return complete;
  }

  private startOn(buffer: WebGLFramebuffer | null, canvas: Size): void {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, buffer);
    this.clearFrom(0, canvas);
  }

  /** Clears what is right of a share of the width, and confines drawing to that. */
  private clearFrom(share: number, { width, height }: Size): void {
    this.gl.scissor(Math.round(share * width), 0, width, height);
    this.gl.clear(this.gl.COLOR_BUFFER_BIT);
  }

  private underBuffer({ width, height }: Size): WebGLFramebuffer {
    const { gl, under } = this;
    if (under.size === `${width} ${height}`) return under.buffer;
    under.size = `${width} ${height}`;
    gl.bindTexture(gl.TEXTURE_2D, under.texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
    gl.bindFramebuffer(gl.FRAMEBUFFER, under.buffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, under.texture, 0);
    gl.bindTexture(gl.TEXTURE_2D, null);
    return under.buffer;
  }
}

/** Painters outlive their viewers, so that changing tool or view doesn't fetch every tile again. */
const idle: Painter[] = [];

/** Undefined if the system has no WebGL at all. */
export function borrowPainter(): Painter | undefined {
  for (let painter; (painter = idle.shift());) if (!painter.gl.isContextLost()) return painter;
  const gl = document.createElement('canvas').getContext('webgl2', { antialias: false, depth: false });
  return gl ? new Painter(gl) : undefined;
}

export function returnPainter(painter: Painter): void {
  painter.textures.onChange = undefined;
  idle.push(painter);
}

/** Makes a painter ahead of need, since starting WebGL and compiling a shader would hold up the first photograph. */
export function preparePainter(): void {
  const painter = borrowPainter();
  if (!painter) return;
  painter.rehearse();
  returnPainter(painter);
}
