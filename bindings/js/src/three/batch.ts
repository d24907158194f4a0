import type { InstancedMesh, Vector3 } from 'three';
import { canBeHidden, canOcclude, everyMaterial } from './appearance.js';
import type { IdSet } from './id-set.js';
import { type InstancedOptions, Instances } from './instances.js';
import { StandIn } from './stand-in.js';

/** Where levels of detail are chosen from. */
export interface Viewpoint {
  eye: Vector3;
  zoom: number;
}

/** Room for a list of any batch's instances, and for the same list sorted by level. */
export interface Workspace {
  listed: Uint32Array;
  sorted: Uint32Array;
  levels: Uint8Array;
  /** Of each listed instance's distance. */
  squares: Float32Array;
}

/** The squares of some instances' distances. */
function measure(
  { mesh, origins }: Instances,
  listed: Uint32Array,
  eye: Vector3,
  squares: Float32Array,
): void {
  const [xx, xy, xz, , yx, yy, yz, , zx, zy, zz, , wx, wy, wz] = mesh.matrixWorld.elements;
  const [tx, ty, tz] = [wx - eye.x, wy - eye.y, wz - eye.z];
  for (let i = 0; i < listed.length; i++) {
    const at = 3 * listed[i];
    const x = origins[at];
    const y = origins[at + 1];
    const z = origins[at + 2];
    const dx = xx * x + yx * y + zx * z + tx;
    const dy = xy * x + yy * y + zy * z + ty;
    const dz = xz * x + yz * y + zz * z + tz;
    squares[i] = dx * dx + dy * dy + dz * dz;
  }
}

/** An InstancedMesh, and the stand-ins that draw the instances which a cull has listed. */
export class Batch {
  readonly instances: Instances;
  readonly options: InstancedOptions;
  /** For each pass, one for each level. */
  readonly #standIns: (StandIn[] | undefined)[] = [];

  constructor(options: InstancedOptions, firstId: number, model: number) {
    this.instances = new Instances(options.mesh, firstId, model);
    this.options = options;
  }

  /** Whether its materials, as they are now, let it be culled and let its brushes be used. */
  get looksRight(): boolean {
    const { mesh, brushes, levels = [] } = this.options;
    return [mesh, ...levels].every(
      ({ material = mesh.material }) =>
        everyMaterial(material, canBeHidden) && (!brushes || canOcclude(material)),
    );
  }

  /**
   * Meshes that draw the instances in `set`. Each `pass` has its own, so that
   * they can be drawn in one frame. Those for shadows still need the draw distance applied.
   */
  stage(
    pass: number,
    set: IdSet,
    from: Viewpoint,
    forShadows: boolean,
    space: Workspace,
  ): InstancedMesh[] {
    const { mesh, levels = [], drawDistance = Infinity } = this.options;
    const standIns = (this.#standIns[pass] ??= [
      new StandIn(mesh, mesh.geometry),
      ...levels.map(({ geometry, material }) => new StandIn(mesh, geometry, material)),
    ]);
    const count = set.list(this.instances.firstId, this.instances.count, space.listed);
    const limit = forShadows ? drawDistance : Infinity;
    const lists =
      levels.length > 0 || limit < Infinity
        ? this.#sortByLevel(count, from, limit, space)
        : [space.listed.subarray(0, count)];
    return lists.flatMap((list, level) => (list.length > 0 ? [standIns[level].show(list)] : []));
  }

  dispose(): void {
    for (const standIn of this.#standIns.splice(0).flat()) standIn?.dispose();
  }

  /** A counting sort, which keeps each level's instances in their order. */
  #sortByLevel(count: number, from: Viewpoint, limit: number, space: Workspace): Uint32Array[] {
    const { levels = [] } = this.options;
    const { listed, sorted, squares, levels: levelOf } = space;
    measure(this.instances, listed.subarray(0, count), from.eye, squares);
    const starts = Float32Array.from(levels, ({ distance }) => (distance * from.zoom) ** 2);
    const dropped = levels.length + 1;
    const sizes = new Uint32Array(dropped + 1);
    for (let i = 0; i < count; i++) {
      let level = 0;
      for (let k = 0; k < starts.length; k++) level += +(squares[i] >= starts[k]);
      levelOf[i] = squares[i] > limit * limit ? dropped : level;
      sizes[levelOf[i]]++;
    }

    const next = new Uint32Array(sizes.length);
    for (let level = 1; level <= dropped; level++) next[level] = next[level - 1] + sizes[level - 1];
    const lists = Array.from({ length: dropped }, (_, level) =>
      sorted.subarray(next[level], next[level + 1]),
    );
    for (let i = 0; i < count; i++) sorted[next[levelOf[i]]++] = listed[i];
    return lists;
  }
}
