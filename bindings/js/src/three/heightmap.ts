// Reads a grid of heights back out of the meshes that draw it.
import { BackSide, DoubleSide, type Mesh, Vector3 } from 'three';
import { refuse } from '../error.js';
import type { Diagonal, Up } from '../index.js';
import { everyMaterial, isDisplaced, isRigid } from './appearance.js';

export interface Heightmap {
  heights: Float32Array;
  holes: Uint8Array;
  columns: number;
  rows: number;
  cell: number[];
  origin: number[];
  diagonal: Diagonal;
}

/** A mesh in the grid's axes: x and y are level, and z is the height. */
interface Surface {
  points: Float64Array;
  /** Three indices for each triangle that is drawn. */
  corners: ArrayLike<number>;
  /** The sign of the area of a triangle that is drawn from above. Zero if both are. */
  facing: number;
}

/** The part of a cell that a vertex may be off the grid by, which allows for rounding. */
const TOLERANCE = 1e-3;

/** The corners that the two triangles of a cell leave out, for each diagonal. */
const [ANTI, MAIN] = [0b1001, 0b0110];

const ADVICE = 'Give { heights, columns, rows, cell, origin } instead';

function surfaceOf(mesh: Mesh, up: Up): Surface {
  const displaced = !everyMaterial(mesh.material, (material) => !isDisplaced(material));
  if (displaced || !isRigid(mesh)) refuse(`terrain gets its heights in a shader. ${ADVICE}`);

  const { index, drawRange } = mesh.geometry;
  const position = mesh.geometry.getAttribute('position');
  const points = new Float64Array(3 * position.count);
  const point = new Vector3();
  for (let i = 0; i < position.count; i++) {
    point.fromBufferAttribute(position, i).applyMatrix4(mesh.matrixWorld);
    if (up === 'y') point.set(point.x, point.z, point.y);
    point.toArray(points, 3 * i);
  }
  const all = index?.array ?? Uint32Array.from({ length: position.count }, (_, i) => i);
  const hasSide = (side: number): boolean => everyMaterial(mesh.material, (m) => m.side === side);
  const mirrors = [up === 'y', mesh.matrixWorld.determinant() < 0, hasSide(BackSide)];
  return {
    points,
    corners: all.subarray(drawRange.start, drawRange.start + drawRange.count),
    facing: mirrors.reduce((sign, mirror) => (mirror ? -sign : sign), hasSide(DoubleSide) ? 0 : 1),
  };
}

/** Where the samples lie along a level axis. Every triangle spans one cell, so their mean is one. */
function measure(
  surfaces: Surface[],
  axis: number,
): { start: number; cell: number; count: number } {
  let [start, end, sum, triangles] = [Infinity, -Infinity, 0, 0];
  for (const { points, corners } of surfaces) {
    for (let i = 0; i + 2 < corners.length; i += 3, triangles++) {
      const a = points[3 * corners[i] + axis];
      const b = points[3 * corners[i + 1] + axis];
      const c = points[3 * corners[i + 2] + axis];
      start = Math.min(start, a, b, c);
      end = Math.max(end, a, b, c);
      sum += Math.max(a, b, c) - Math.min(a, b, c);
    }
  }
  const cells = Math.round(((end - start) * triangles) / sum);
  if (!(cells >= 1 && cells <= triangles)) {
    refuse('terrain is not a level grid. A PlaneGeometry stands upright until it is rotated');
  }
  return { start, cell: (end - start) / cells, count: cells + 1 };
}

/** Notes each height, and in each cell a bit for the corner that each triangle leaves out. */
function draw(surface: Surface, map: Heightmap, start: number[], halves: Uint8Array): void {
  const { points, corners, facing } = surface;
  const x = [0, 0, 0];
  const y = [0, 0, 0];
  for (let i = 0; i + 2 < corners.length; i += 3) {
    for (let k = 0; k < 3; k++) {
      const at = 3 * corners[i + k];
      const column = (points[at] - start[0]) / map.cell[0];
      const row = (points[at + 1] - start[1]) / map.cell[1];
      x[k] = Math.round(column);
      y[k] = Math.round(row);
      const sample = y[k] * map.columns + x[k];
      const off = Math.max(Math.abs(column - x[k]), Math.abs(row - y[k])) > TOLERANCE;
      if (off || Math.abs(map.heights[sample] - points[at + 2]) > TOLERANCE * map.cell[0]) {
        refuse(`terrain's vertex ${corners[i + k]} is not on a level grid of heights. ${ADVICE}`);
      }
      map.heights[sample] = points[at + 2];
    }
    const column = Math.min(x[0], x[1], x[2]);
    const row = Math.min(y[0], y[1], y[2]);
    if (Math.max(x[0], x[1], x[2]) > column + 1 || Math.max(y[0], y[1], y[2]) > row + 1) {
      refuse(`terrain's triangle ${i / 3} spans more than one cell. ${ADVICE}`);
    }
    const area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    if (area === 0 || area * facing < 0) continue;
    // The corners are numbered 0 to 3, which sum to 6.
    const used = x[0] + x[1] + x[2] - 3 * column + 2 * (y[0] + y[1] + y[2] - 3 * row);
    halves[row * (map.columns - 1) + column] |= 1 << (6 - used);
  }
}

/** The meshes' heights in world space. A cell that lacks either of its triangles is a hole. */
export function heightmapOf(meshes: readonly Mesh[], up: Up): Heightmap {
  const surfaces = meshes.map((mesh) => surfaceOf(mesh, up));
  const [x, y] = [measure(surfaces, 0), measure(surfaces, 1)];
  const map: Heightmap = {
    diagonal: 'either',
    heights: new Float32Array(x.count * y.count).fill(NaN),
    holes: new Uint8Array((x.count - 1) * (y.count - 1)),
    columns: x.count,
    rows: y.count,
    cell: [x.cell, y.cell],
    origin: up === 'y' ? [x.start, 0, y.start] : [x.start, y.start, 0],
  };
  const halves = new Uint8Array(map.holes.length);
  for (const surface of surfaces) draw(surface, map, [x.start, y.start], halves);
  halves.forEach((bits, i) => {
    map.holes[i] = (bits & ANTI) === ANTI || (bits & MAIN) === MAIN ? 0 : 1;
  });
  if (halves.every((bits) => !(bits & MAIN))) map.diagonal = 'anti';
  if (halves.every((bits) => !(bits & ANTI))) map.diagonal = 'main';
  if (!map.holes.includes(0)) refuse('terrain faces down, so it is not drawn from above');
  return map;
}
