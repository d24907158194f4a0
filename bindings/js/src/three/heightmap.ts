// Reads a grid of heights back out of the meshes that draw it, if they are one.
import type { Matrix4 } from 'three';
import type { Diagonal, Terrain, Up } from '../index.js';
import type { Points } from './attributes.js';
import type { Triangles } from './faces.js';
import type { Job } from './jobs.js';

/** The part of a cell that a vertex may be off the grid by, which allows for rounding. */
const TOLERANCE = 1e-3;

/** Meshes that lie far apart would make a grid of little but holes. */
const MOST_SAMPLES_A_VERTEX = 16;

/** The corners that the two triangles of a cell leave out, for each diagonal. */
const [ANTI, MAIN] = [0b1001, 0b0110];

/** Vertices or triangles read between two yields. */
const STEP = 1 << 15;

/** One of the meshes. */
export interface Patch {
  triangles: Triangles;
  matrix: Matrix4;
}

/** A rectangle of samples, with both ends in it. */
export class Rectangle {
  left = Infinity;
  right = -Infinity;
  top = Infinity;
  bottom = -Infinity;

  add(column: number, row: number): void {
    this.left = Math.min(this.left, column);
    this.right = Math.max(this.right, column);
    this.top = Math.min(this.top, row);
    this.bottom = Math.max(this.bottom, row);
  }

  get columns(): number {
    return this.right - this.left + 1;
  }

  get rows(): number {
    return this.bottom - this.top + 1;
  }
}

/** Where the samples lie along a level axis. */
interface Axis {
  start: number;
  cell: number;
  count: number;
}

/** The scene's axes for the grid's columns, rows and heights. */
function axesOf(up: Up): number[] {
  return up === 'y' ? [0, 2, 1] : [0, 1, 2];
}

function coordinate(
  { array, offset, stride }: Points,
  vertex: number,
  { elements: m }: Matrix4,
  axis: number,
): number {
  const at = offset + stride * vertex;
  return (
    m[axis] * array[at] + m[axis + 4] * array[at + 1] + m[axis + 8] * array[at + 2] + m[axis + 12]
  );
}

/** Every triangle of a grid spans one cell, so their mean is one. */
function* measure(patches: readonly Patch[], axis: number): Job<Axis | null> {
  let [start, end, sum, count] = [Infinity, -Infinity, 0, 0];
  for (const { triangles, matrix } of patches) {
    const { points, corners } = triangles;
    for (let i = 0; i < corners.length; i += 3) {
      const a = coordinate(points, corners[i], matrix, axis);
      const b = coordinate(points, corners[i + 1], matrix, axis);
      const c = coordinate(points, corners[i + 2], matrix, axis);
      start = Math.min(start, a, b, c);
      end = Math.max(end, a, b, c);
      sum += Math.max(a, b, c) - Math.min(a, b, c);
      if (++count % STEP === 0) yield;
    }
  }
  const cells = Math.round(((end - start) * count) / sum);
  return cells >= 1 && cells <= count
    ? { start, cell: (end - start) / cells, count: cells + 1 }
    : null;
}

/** Heights, and which vertex and which mesh each came from, so that an edit costs what it touches. */
export class Heightmap {
  diagonal: Diagonal = 'either';
  /** The samples that each patch reaches. */
  readonly rectangles: Rectangle[] = [];

  readonly #x: Axis;
  readonly #y: Axis;
  readonly #axes: number[];
  readonly #heights: Float32Array;
  /** For each cell, the patch that draws both of its triangles from above, or -1. */
  readonly #owners: Int32Array;
  /** Vertices are numbered on through the patches. Each has a sample, or -1 if it is not drawn. */
  readonly #firstVertices: number[] = [];
  readonly #samples: Int32Array;
  readonly #vertexHeights: Float32Array;
  /** The vertices of each sample, as linked lists. */
  readonly #heads: Int32Array;
  readonly #links: Int32Array;

  private constructor(x: Axis, y: Axis, up: Up, vertices: number) {
    this.#x = x;
    this.#y = y;
    this.#axes = axesOf(up);
    this.#heights = new Float32Array(x.count * y.count).fill(NaN);
    this.#owners = new Int32Array((x.count - 1) * (y.count - 1)).fill(-1);
    this.#samples = new Int32Array(vertices).fill(-1);
    this.#vertexHeights = new Float32Array(vertices);
    this.#heads = new Int32Array(x.count * y.count).fill(-1);
    this.#links = new Int32Array(vertices);
  }

  /** Null unless the patches lie on one level, even grid, and are drawn from above. */
  static *of(patches: readonly Patch[], up: Up): Job<Heightmap | null> {
    const x = yield* measure(patches, axesOf(up)[0]);
    const y = yield* measure(patches, axesOf(up)[1]);
    const vertices = patches.reduce((sum, { triangles }) => sum + triangles.points.count, 0);
    if (!x || !y || x.count * y.count > MOST_SAMPLES_A_VERTEX * vertices) return null;

    const map = new Heightmap(x, y, up, vertices);
    let [first, diagonals] = [0, 0];
    const halves = new Uint8Array(map.#owners.length);
    for (const patch of patches) {
      map.#firstVertices.push(first);
      first += patch.triangles.points.count;
      const found = yield* map.#draw(patch, halves);
      if (!found) return null;
      diagonals |= found;
    }
    if (!(diagonals & MAIN)) map.diagonal = 'anti';
    if (!(diagonals & ANTI)) map.diagonal = 'main';
    return map;
  }

  get terrain(): Terrain {
    const [x, y] = [this.#x, this.#y];
    const origin = [x.start, 0, 0];
    origin[this.#axes[1]] = y.start;
    const holes = new Uint8Array(this.#owners.length).map((_, i) => +(this.#owners[i] < 0));
    return {
      heights: this.#heights,
      holes,
      columns: x.count,
      rows: y.count,
      cell: [x.cell, y.cell],
      origin,
    };
  }

  /** Takes a vertex's new height, and adds its sample to `changed`. False if it has left the grid. */
  move(
    patch: number,
    points: Points,
    vertex: number,
    matrix: Matrix4,
    changed: Rectangle,
  ): boolean {
    const number = this.#firstVertices[patch] + vertex;
    const sample = this.#samples[number];
    if (sample < 0) return true;
    if (this.#sampleOf(points, vertex, matrix) !== sample) return false;
    this.#vertexHeights[number] = coordinate(points, vertex, matrix, this.#axes[2]);
    this.#settle(sample);
    changed.add(sample % this.#x.count, Math.floor(sample / this.#x.count));
    return true;
  }

  heightsIn({ left, top, columns, rows }: Rectangle): Float32Array {
    const heights = new Float32Array(columns * rows);
    for (let row = 0; row < rows; row++) {
      const first = (top + row) * this.#x.count + left;
      heights.set(this.#heights.subarray(first, first + columns), row * columns);
    }
    return heights;
  }

  /** `drawn` says for each patch whether it is. */
  holesIn({ left, top, columns, rows }: Rectangle, drawn: readonly boolean[]): Uint8Array {
    const holes = new Uint8Array((columns - 1) * (rows - 1));
    for (let row = 0, at = 0; row < rows - 1; row++) {
      for (let column = 0; column < columns - 1; column++) {
        const owner = this.#owners[(top + row) * (this.#x.count - 1) + left + column];
        holes[at++] = +(owner < 0 || !drawn[owner]);
      }
    }
    return holes;
  }

  #sampleOf(points: Points, vertex: number, matrix: Matrix4): number {
    const [x, y] = [this.#x, this.#y];
    const u = (coordinate(points, vertex, matrix, this.#axes[0]) - x.start) / x.cell;
    const v = (coordinate(points, vertex, matrix, this.#axes[1]) - y.start) / y.cell;
    const [column, row] = [Math.round(u), Math.round(v)];
    const near = Math.abs(u - column) <= TOLERANCE && Math.abs(v - row) <= TOLERANCE;
    return near && column >= 0 && column < x.count ? row * x.count + column : -1;
  }

  /** A sample whose vertices disagree is missing, since there is a crack between them. */
  #settle(sample: number): boolean {
    let [least, most] = [Infinity, -Infinity];
    for (let number = this.#heads[sample]; number >= 0; number = this.#links[number]) {
      least = Math.min(least, this.#vertexHeights[number]);
      most = Math.max(most, this.#vertexHeights[number]);
    }
    const agree = most - least <= TOLERANCE * this.#x.cell;
    this.#heights[sample] = agree ? least : NaN;
    return agree;
  }

  /** Notes a patch's heights and cells. Gives the corners that its cells leave out, or 0 if it is no grid. */
  *#draw(
    { triangles: { points, corners, twoSided }, matrix }: Patch,
    halves: Uint8Array,
  ): Job<number> {
    const patch = this.rectangles.length;
    const [first, columns, rectangle] = [
      this.#firstVertices[patch],
      this.#x.count,
      new Rectangle(),
    ];
    this.rectangles.push(rectangle);
    // Columns and rows run the other way round a triangle when y is up.
    const facing = Math.sign(matrix.determinant()) * (this.#axes[1] === 2 ? -1 : 1);
    const [x, y] = [new Int32Array(3), new Int32Array(3)];
    let found = 0;
    for (let i = 0; i < twoSided.length; i++) {
      for (let k = 0; k < 3; k++) {
        const vertex = corners[3 * i + k];
        let sample = this.#samples[first + vertex];
        if (sample < 0) {
          sample = this.#samples[first + vertex] = this.#sampleOf(points, vertex, matrix);
          if (sample < 0) return 0;
          this.#vertexHeights[first + vertex] = coordinate(points, vertex, matrix, this.#axes[2]);
          this.#links[first + vertex] = this.#heads[sample];
          this.#heads[sample] = first + vertex;
          if (!this.#settle(sample)) return 0;
          rectangle.add(sample % columns, Math.floor(sample / columns));
        }
        x[k] = sample % columns;
        y[k] = sample / columns;
      }
      const column = Math.min(x[0], x[1], x[2]);
      const row = Math.min(y[0], y[1], y[2]);
      if (Math.max(x[0], x[1], x[2]) > column + 1 || Math.max(y[0], y[1], y[2]) > row + 1) return 0;
      const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
      if (area === 0 || (area * facing < 0 && !twoSided[i])) continue;
      // The corners are numbered 0 to 3, which sum to 6.
      const used = x[0] + x[1] + x[2] - 3 * column + 2 * (y[0] + y[1] + y[2] - 3 * row);
      const cell = row * (columns - 1) + column;
      const bits = (halves[cell] |= 1 << (6 - used));
      if ((bits & ANTI) === ANTI || (bits & MAIN) === MAIN) {
        this.#owners[cell] = patch;
        found |= bits;
      }
      if (i % STEP === 0) yield;
    }
    // A cell counts only if one patch draws all of it.
    for (let row = rectangle.top; row < rectangle.bottom; row++) {
      halves.fill(0, row * (columns - 1) + rectangle.left, row * (columns - 1) + rectangle.right);
    }
    return found;
  }
}
