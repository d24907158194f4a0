// Sorts an InstancedMesh's listed instances by their levels of detail.
import type { Matrix4, Vector3 } from 'three';
import type { Level } from './options.js';

/** Where levels of detail are chosen from. */
export interface Viewpoint {
  eye: Vector3;
  zoom: number;
}

/** Instance `i` stands at `array[stride * i]`, in the space that `matrix` takes to the scene. */
export interface Origins {
  array: ArrayLike<number>;
  stride: number;
  matrix: Matrix4;
}

/** Room for a list of any batch's instances, and for the same list sorted by level. */
export class Workspace {
  listed = new Uint32Array(0);
  #sorted = new Uint32Array(0);
  #levels = new Uint8Array(0);

  reserve(count: number): void {
    if (count <= this.listed.length) return;
    this.listed = new Uint32Array(count);
    this.#sorted = new Uint32Array(count);
    this.#levels = new Uint8Array(count);
  }

  /** A counting sort of the first `count` listed, which keeps their order and drops those past `limit`. */
  sortByLevel(
    count: number,
    origins: Origins,
    from: Viewpoint,
    levels: readonly Level[],
    limit: number,
  ): Uint32Array[] {
    const [{ listed }, sorted, levelOf] = [this, this.#sorted, this.#levels];
    const { array, stride, matrix } = origins;
    const [xx, xy, xz, , yx, yy, yz, , zx, zy, zz, , wx, wy, wz] = matrix.elements;
    const [tx, ty, tz] = [wx - from.eye.x, wy - from.eye.y, wz - from.eye.z];
    const starts = Float64Array.from(levels, ({ distance }) => (distance * from.zoom) ** 2);
    const dropped = levels.length + 1;
    const sizes = new Uint32Array(dropped + 1);
    for (let i = 0; i < count; i++) {
      const at = stride * listed[i];
      const x = array[at];
      const y = array[at + 1];
      const z = array[at + 2];
      const dx = xx * x + yx * y + zx * z + tx;
      const dy = xy * x + yy * y + zy * z + ty;
      const dz = xz * x + yz * y + zz * z + tz;
      const square = dx * dx + dy * dy + dz * dz;
      let level = 0;
      for (let k = 0; k < starts.length; k++) level += +(square >= starts[k]);
      levelOf[i] = square > limit * limit ? dropped : level;
    }
    for (let i = 0; i < count; i++) sizes[levelOf[i]]++;

    const next = new Uint32Array(sizes.length);
    for (let level = 1; level <= dropped; level++) next[level] = next[level - 1] + sizes[level - 1];
    const lists = Array.from({ length: dropped }, (_, level) =>
      sorted.subarray(next[level], next[level + 1]),
    );
    for (let i = 0; i < count; i++) sorted[next[levelOf[i]]++] = listed[i];
    return lists;
  }
}
