/** A number from 0 to 1 that depends only on three integers. */
export function hash(x: number, y: number, seed: number): number {
  let bits = Math.imul(x, 0x27d4eb2d) ^ Math.imul(y, 0x165667b1) ^ Math.imul(seed + 1, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
}

/** Takes the place of Math.random, and can be repeated. */
export function randomFrom(seed: number): () => number {
  let count = 0;
  return () => hash(count++, 0, seed);
}

/** Value noise from 0 to 1, with features about 1 apart. */
export function noise(x: number, y: number, seed: number): number {
  const i = Math.floor(x);
  const j = Math.floor(y);
  const u = (x - i) * (x - i) * (3 - 2 * (x - i));
  const v = (y - j) * (y - j) * (3 - 2 * (y - j));
  const near = hash(i, j, seed) * (1 - u) + hash(i + 1, j, seed) * u;
  const far = hash(i, j + 1, seed) * (1 - u) + hash(i + 1, j + 1, seed) * u;
  return near * (1 - v) + far * v;
}

/** Octaves of folded noise, from 0 to about 1. Detail gathers on the crests. */
export function ridges(x: number, y: number, seed: number): number {
  let sum = 0;
  for (let octave = 0, weight = 0.55; octave < 6; octave++) {
    const crest = (1 - Math.abs(2 * noise(x, y, seed + octave) - 1)) ** 2;
    sum += weight * crest;
    weight *= 0.3 + 0.25 * crest;
    [x, y] = [1.6 * x + 1.2 * y, 1.6 * y - 1.2 * x];
  }
  return sum;
}
