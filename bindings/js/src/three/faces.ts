// The triangles of a mesh that hide, and the surfaces that the library is given for them.
import type { Matrix4, Mesh } from 'three';
import type { Surface } from '../index.js';
import { type Points, pointsOf } from './attributes.js';
import type { Job } from './jobs.js';
import { BACK, FRONT, type Looks } from './looks.js';
import { determinantOf } from './origin.js';
import type { Shape } from './shapes.js';
import { spatialOrder } from './spatial-order.js';

/** The most triangles that the library builds in one step, during which the page waits. */
export const PIECE_TRIANGLES = 16384;

/** Triangles read between two yields. */
const STEP = 1 << 16;

/** Corners that are drawn in one call, and the sides from which their triangles hide. */
export interface Run {
  start: number;
  end: number;
  sides: number;
}

/** The runs of a mesh that hide, as three.js cuts them from its groups and its draw range. */
export function runsOf({ geometry, material }: Mesh, looks: Looks): Run[] {
  const { index, attributes, drawRange } = geometry;
  const last = Math.min((index ?? attributes.position).count, drawRange.start + drawRange.count);
  const groups: typeof geometry.groups = Array.isArray(material)
    ? geometry.groups
    : [{ start: 0, count: Infinity }];
  const runs = [];
  for (const group of groups) {
    const drawnWith = Array.isArray(material)
      ? material.at(group.materialIndex ?? Infinity)
      : material;
    const sides = drawnWith ? looks.of(drawnWith).hidingSides : 0;
    const start = Math.max(group.start, drawRange.start, 0);
    const end = Math.min(group.start + group.count, last);
    if (sides && end - start >= 3) runs.push({ start, end, sides });
  }
  return runs;
}

/** Equal for equal runs. */
export function keyOf(runs: readonly Run[]): string {
  return runs.map(({ start, end, sides }) => `${start} ${end} ${sides}`).join();
}

/** Triangles whose fronts, or both sides, are drawn. */
export interface Triangles {
  points: Points;
  /** Three indices for each, counter-clockwise from a drawn side. */
  corners: Uint32Array;
  /** 1 for each that is drawn from both sides. */
  twoSided: Uint8Array;
}

/** Leaves out what the GPU would: triangles with a corner that is missing or not finite. */
export function* trianglesOf(shape: Shape, runs: readonly Run[]): Job<Triangles | null> {
  const points = shape.isReadable ? pointsOf(shape.position) : null;
  if (!points) return null;
  const { array, offset, stride } = points;
  const isPoint = (vertex: number): boolean => {
    const at = offset + stride * vertex;
    return vertex < points.count && Number.isFinite(array[at] + array[at + 1] + array[at + 2]);
  };
  const index = shape.index?.array;
  const most = runs.reduce((sum, { start, end }) => sum + Math.floor((end - start) / 3), 0);
  const [corners, twoSided] = [new Uint32Array(3 * most), new Uint8Array(most)];
  let count = 0;
  for (const { start, end, sides } of runs) {
    const second = sides === BACK ? 2 : 1;
    for (let at = start; at + 3 <= end; at += 3) {
      const a = index ? index[at] : at;
      const b = index ? index[at + second] : at + second;
      const c = index ? index[at + 3 - second] : at + 3 - second;
      if (!isPoint(a) || !isPoint(b) || !isPoint(c)) continue;
      corners[3 * count] = a;
      corners[3 * count + 1] = b;
      corners[3 * count + 2] = c;
      twoSided[count++] = +(sides === (FRONT | BACK));
      if (count % STEP === 0) yield;
    }
  }
  return { points, corners: corners.subarray(0, 3 * count), twoSided: twoSided.subarray(0, count) };
}

function* orderOf({ points, corners, twoSided }: Triangles, most: number): Job<Uint32Array> {
  if (twoSided.length <= most) return new Uint32Array(twoSided.length).map((_, i) => i);
  const places = new Float32Array(corners.length);
  for (let at = 0; at < corners.length; at += 3) {
    const from = points.offset + points.stride * corners[at];
    for (let k = 0; k < 3; k++) places[at + k] = points.array[from + k];
    if (at % STEP === 0) yield;
  }
  return yield* spatialOrder(places);
}

/**
 * The library cuts a model up by lengths in metres, and a quantised mesh's units may be anything.
 * So a model is enlarged by about the scale that it is drawn at: a power of four, which rounds nothing.
 */
export function scaleOf({ elements }: Matrix4): number {
  const power = Math.round(Math.log2(Math.abs(determinantOf(elements))) / 6);
  return Math.abs(power) <= 12 ? 4 ** power : 1;
}

/** Undoes that in the matrix of an instance. */
export function unscale(matrix: number[], scale: number): void {
  for (let k = 0; k < 12; k++) matrix[k] /= scale;
}

/** Cuts triangles into compact pieces of at most `most`, and gives each to `take`, times `scale`. */
export function* cutIntoSurfaces(
  triangles: Triangles,
  most: number,
  scale: number,
  take: (surface: Surface) => void,
): Job {
  const { points, corners, twoSided } = triangles;
  const order = yield* orderOf(triangles, most);
  // Numbers run on through the pieces, so one below a piece's first is a vertex that it lacks.
  const numbers = new Int32Array(points.count).fill(-1);
  const size = Math.ceil(order.length / Math.ceil(order.length / most));
  for (let start = 0, next = 0; start < order.length; start += size) {
    const piece = order.subarray(start, start + size);
    const positions = new Float32Array(9 * piece.length);
    const indices = new Uint32Array(3 * piece.length);
    const first = next;
    for (let i = 0; i < indices.length; i++) {
      const vertex = corners[3 * piece[Math.floor(i / 3)] + (i % 3)];
      if (numbers[vertex] < first) {
        const from = points.offset + points.stride * vertex;
        for (let k = 0; k < 3; k++)
          positions[3 * (next - first) + k] = scale * points.array[from + k];
        numbers[vertex] = next++;
      }
      indices[i] = numbers[vertex] - first;
    }
    const triangleSides = piece.map((triangle) => twoSided[triangle]);
    take({ positions: positions.subarray(0, 3 * (next - first)), indices, triangleSides });
    yield;
  }
}
