import { BufferAttribute, type BufferGeometry, Color, type ColorRepresentation } from 'three';
import { hash } from './noise.js';

/** Shakes the vertices, so that no two sides are alike. Those that coincide stay together. */
export function roughen(geometry: BufferGeometry, amount: number): BufferGeometry {
  const { array } = geometry.getAttribute('position');
  for (let i = 0; i < array.length; i += 3) {
    const [x, y, z] = [0, 1, 2].map((k) => Math.round(997 * array[i + k]));
    for (let k = 0; k < 3; k++) array[i + k] += amount * (2 * hash(x, y, z + k) - 1);
  }
  return geometry;
}

/** Gives vertex colours that darken toward the bottom, as if less light reached it. */
export function paint(
  shape: BufferGeometry,
  colour: ColorRepresentation,
  bottom = 0.5,
): BufferGeometry {
  const geometry = shape.index ? shape.toNonIndexed() : shape;
  const position = geometry.getAttribute('position');
  const ys = Array.from({ length: position.count }, (_, i) => position.getY(i));
  const [low, high] = [Math.min(...ys), Math.max(...ys)];
  const colours = ys.flatMap((y) =>
    new Color(colour).multiplyScalar(bottom + ((1 - bottom) * (y - low)) / (high - low)).toArray(),
  );
  geometry.deleteAttribute('uv');
  return geometry.setAttribute('color', new BufferAttribute(new Float32Array(colours), 3));
}
