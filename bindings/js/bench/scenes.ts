// Forests on generated terrain, with z up as the command's cameras have it.
import type { Pose, Terrain, WorldDesc } from 'hulldown';
import { randomFrom, ridges } from '../../../samples/web/src/noise.js';

export interface Scene {
  desc: WorldDesc;
  matrices: Float32Array;
  poses: Required<Pick<Pose, 'position' | 'heading' | 'pitch' | 'farPlane'>>[];
}

/** In metres: a cell's side, the mountains' height and the eye's. */
export const shapes = {
  mountains: { cell: 30, relief: 1500, eye: 1.8, trunks: false },
  flight: { cell: 30, relief: 1500, eye: 150, trunks: false },
  forest: { cell: 4, relief: 40, eye: 1.8, trunks: true },
};

/** A tree 1 high. */
export const CROWN_RADIUS = 0.15;
const TRUNK = { cylinder: { base: [0, 0, 0], radius: 0.012, height: 0.5 } };

const CELLS = 1024;
const CAMERAS = 32;

export function makeScene(name: keyof typeof shapes, trees: number, seed: number): Scene {
  const { cell, relief, eye, trunks } = shapes[name];
  const random = randomFrom(seed);
  const side = CELLS + 1;
  const heights = new Float32Array(side * side).map(
    (_, i) => relief * ridges((i % side) / 200, Math.floor(i / side) / 200, seed),
  );
  const terrain: Terrain = { heights, columns: side, rows: side, cell };

  /** A point of the ground. */
  const place = (): number[] => {
    const [u, v] = [CELLS * random(), CELLS * random()];
    const at = Math.floor(v) * side + Math.floor(u);
    const corners = [at, at + 1, at + side, at + side + 1].map((i) => heights[i]);
    const [s, t] = [u % 1, v % 1];
    const weights = [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t];
    return [u * cell, v * cell, corners.reduce((sum, height, i) => sum + height * weights[i], 0)];
  };

  const matrices = new Float32Array(16 * trees);
  for (let i = 0; i < trees; i++) {
    const [[x, y, z], size] = [place(), 12 + 16 * random()];
    matrices.set([size, 0, 0, 0, 0, size, 0, 0, 0, 0, size, 0, x, y, z - 1, 1], 16 * i);
  }
  const poses = Array.from({ length: CAMERAS }, () => {
    const [x, y, z] = place();
    return {
      position: [x, y, z + eye],
      heading: 360 * random(),
      pitch: eye > 2 ? -10 : 0,
      farPlane: 50_000,
    };
  });
  const bounds = { min: [-CROWN_RADIUS, -CROWN_RADIUS, 0], max: [CROWN_RADIUS, CROWN_RADIUS, 1] };
  const models = [{ bounds, brushes: trunks ? [TRUNK] : [] }];
  return { desc: { terrain, models, objects: { matrices } }, matrices, poses };
}
