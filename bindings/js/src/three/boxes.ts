import type { Box3, Matrix4 } from 'three';

/** Boxes to ask the library about, six numbers each, and its answers. It is used for many renders. */
export class Boxes {
  count = 0;
  #values = new Float64Array(6 * 256);
  #shown = new Uint8Array(256);
  #eye = [0, 0, 0];
  #error = { constant: 0, square: 0 };

  /** Each box will grow by the error of the depth buffer, as seen from `eye`. */
  begin(eye: Matrix4, error: { constant: number; square: number }): void {
    this.count = 0;
    this.#eye = eye.elements.slice(12, 15);
    this.#error = error;
  }

  get values(): Float64Array {
    return this.#values.subarray(0, 6 * this.count);
  }

  /** Adds the box round `box` under an affine matrix, and gives its index. It starts as hidden. */
  add({ min, max }: Box3, { elements: m }: Matrix4): number {
    if (this.count === this.#shown.length) this.#grow();
    const [values, at] = [this.#values, 6 * this.count];
    const x = (min.x + max.x) / 2;
    const y = (min.y + max.y) / 2;
    const z = (min.z + max.z) / 2;
    let square = 0;
    for (let k = 0; k < 3; k++) {
      const centre = m[k] * x + m[k + 4] * y + m[k + 8] * z + m[k + 12];
      const half =
        Math.abs(m[k]) * (max.x - x) +
        Math.abs(m[k + 4]) * (max.y - y) +
        Math.abs(m[k + 8]) * (max.z - z);
      values[at + k] = centre - half;
      values[at + k + 3] = centre + half;
      const far = Math.abs(centre - this.#eye[k]) + half;
      square += far * far;
    }
    const error = this.#error.constant + this.#error.square * square;
    for (let k = 0; k < 3; k++) {
      values[at + k] -= error;
      values[at + k + 3] += error;
    }
    this.#shown[this.count] = 0;
    return this.count++;
  }

  /** Takes the answers for one eye. */
  show(shown: Uint8Array): void {
    for (let i = 0; i < this.count; i++) this.#shown[i] |= shown[i];
  }

  isShown(index: number): boolean {
    return this.#shown[index] !== 0;
  }

  #grow(): void {
    const values = new Float64Array(2 * this.#values.length);
    values.set(this.#values);
    this.#values = values;
    this.#shown = new Uint8Array(2 * this.#shown.length);
  }
}
