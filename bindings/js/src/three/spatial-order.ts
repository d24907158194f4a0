import type { Job } from './jobs.js';

const SIDE = 256;

/** Points handled between two yields. */
const STEP = 1 << 17;

/** Puts a zero between each two of eight bits. */
function spread(bits: number): number {
  bits = (bits | (bits << 4)) & 0x0f0f;
  bits = (bits | (bits << 2)) & 0x3333;
  return (bits | (bits << 1)) & 0x5555;
}

/**
 * The indices of some points, x, y and z each, in Morton order over their two longest axes. A run of
 * it lies close together, so a slice of a large build touches little of the world.
 */
export function* spatialOrder(points: Float32Array): Job<Uint32Array> {
  const count = points.length / 3;
  const axes = [];
  for (let axis = 0; axis < 3; axis++) {
    let [least, most] = [Infinity, -Infinity];
    for (let at = axis; at < points.length; at += 3) {
      if (points[at] < least) least = points[at];
      if (points[at] > most) most = points[at];
    }
    axes.push({ axis, least, length: most - least });
    yield;
  }
  const [u, v] = axes.sort((a, b) => b.length - a.length);
  const scale = (SIDE - 0.5) / u.length;

  const codes = new Uint16Array(count);
  const starts = new Uint32Array(SIDE * SIDE + 1);
  for (let i = 0; i < count; i++) {
    const column = (scale * (points[3 * i + u.axis] - u.least)) & (SIDE - 1);
    const row = (scale * (points[3 * i + v.axis] - v.least)) & (SIDE - 1);
    codes[i] = spread(column) | (spread(row) << 1);
    starts[codes[i] + 1]++;
    if (i % STEP === 0) yield;
  }
  for (let code = 1; code < starts.length; code++) starts[code] += starts[code - 1];
  const order = new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    order[starts[codes[i]]++] = i;
    if (i % STEP === 0) yield;
  }
  return order;
}
