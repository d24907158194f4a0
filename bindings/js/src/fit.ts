import { copyFlags, copyIntegers, copyReals, countOf } from './arrays.js';
import { refuseRest } from './error.js';
import { type Address, Heap } from './heap.js';
import type { Flags, Numbers } from './types.js';
import { instantiate } from './wasm.js';

/** A model to fit brushes to. It may leak, overlap itself and have no floor. */
export interface MeshDesc {
  /** x, y and z of each point. */
  points: Numbers;
  /** Three indices for each, counter-clockwise from outside. By default, the points in threes. */
  triangles?: Numbers;
  /** Set for each triangle with a cut-out or transparent material. */
  seeThrough?: Flags;
  /** The most brushes to make. The default is 16. */
  maxBrushes?: number;
}

/** Brushes in a model's own space. Those that hide most come first. */
export interface BrushSet {
  brushes: { points: Float64Array; triangles: Uint32Array }[];
  /** About what part of the inside they fill, from 0 to 1. */
  filled: number;
  /** If there are no brushes, a sentence that says why. */
  whyNone: string | null;
}

function readBrush(heap: Heap, brush: Address): BrushSet['brushes'][number] {
  const read = (field: string): number => heap.read('hd_brush', brush, field);
  return {
    points: heap.array(Float64Array, read('points'), 3 * read('pointCount')).slice(),
    triangles: heap.array(Uint32Array, read('triangles'), 3 * read('triangleCount')).slice(),
  };
}

/** Fills a model with a few convex brushes, none of which reaches outside it. */
export async function brushesFromMesh(mesh: MeshDesc): Promise<BrushSet> {
  const { points, triangles, seeThrough, maxBrushes, ...rest } = mesh;
  refuseRest('mesh', rest);
  const pointCount = countOf('points', points, 3);
  const count = triangles ? countOf('triangles', triangles, 3) : countOf('points', points, 9);

  // The instance is dropped whole afterwards, so nothing in it is freed.
  const heap = new Heap<'hd_brushes_from_mesh'>(await instantiate('fitter.wasm'));
  const values = {
    'mesh.points': copyReals(heap, Float64Array, 'points', points),
    'mesh.pointCount': pointCount,
    'mesh.triangles': copyIntegers(heap, Uint32Array, 'triangles', triangles, 3 * count),
    'mesh.triangleCount': count,
    'mesh.seeThrough': copyFlags(heap, 'seeThrough', seeThrough, count),
    maxBrushes,
    error: heap.error,
  };
  const set = heap.struct('hd_brush_set');
  heap.check(heap.c.hd_brushes_from_mesh(heap.struct('hd_mesh_brushes_desc', values, 'mesh'), set));

  const read = (field: string): number => heap.read('hd_brush_set', set, field);
  return {
    brushes: Array.from({ length: read('count') }, (_, i) =>
      readBrush(heap, read('brushes') + i * heap.sizeOf('hd_brush')),
    ),
    filled: heap.readReals('hd_brush_set', set, 'filled')[0],
    whyNone: read('whyNone') ? heap.text(read('whyNone')) : null,
  };
}
