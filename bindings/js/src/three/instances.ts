import { type InstancedMesh, Matrix4, type Object3D } from 'three';
import { HulldownError, type Mover, type Objects, type World } from '../index.js';
import { type Extent, extentOf, isRigid } from './appearance.js';
import type { ObjectOptions } from './options.js';
import { canBePacked } from './stand-in.js';

export type InstancedOptions = ObjectOptions & { mesh: InstancedMesh };

export function isInstanced(object: Object3D): object is InstancedMesh {
  return 'isInstancedMesh' in object;
}

export function canBeAdopted({ mesh, levels = [] }: InstancedOptions): boolean {
  const packable = [mesh, ...levels].every(({ geometry }) => canBePacked(geometry));
  return packable && isRigid(mesh) && !mesh.morphTexture;
}

const IDENTITY = new Matrix4();
const scratch = new Matrix4();

/**
 * Keeps a world's objects the same as an InstancedMesh's instances. They start as static objects.
 * One that changes is switched off, and a mover with the same id takes over.
 */
export class Instances {
  readonly mesh: InstancedMesh;
  /** Instance `i` has the id `firstId + i`. */
  readonly firstId: number;
  /** The ids that are set aside. */
  readonly room: number;
  /** Each instance's position in the mesh's space. Reading it from its matrix would miss the cache. */
  readonly origins: Float32Array;
  /** Both its model and its kind. */
  readonly #model: number;
  readonly #extent: Extent;
  readonly #built: { matrices: Float32Array; root: Matrix4 };
  readonly #known: { attribute: unknown; version: number; count: number; root: Matrix4 };
  readonly #movers = new Map<number, Mover>();
  #lost = false;

  constructor(mesh: InstancedMesh, firstId: number, model: number) {
    const { instanceMatrix, matrixWorld } = mesh;
    this.mesh = mesh;
    this.firstId = firstId;
    this.room = instanceMatrix.count;
    this.#model = model;
    this.#extent = extentOf(mesh.geometry);
    const count = Math.min(mesh.count, this.room);
    this.#built = {
      matrices: (instanceMatrix.array as Float32Array).slice(0, 16 * count),
      root: matrixWorld.clone(),
    };
    this.origins = new Float32Array(3 * this.room);
    for (let i = 0; i < count; i++) this.#noteOrigin(i);
    const { version } = instanceMatrix;
    this.#known = { attribute: instanceMatrix, version, count, root: matrixWorld.clone() };
  }

  /** The instances that are drawn. */
  get count(): number {
    return this.#known.count;
  }

  /** The batch to build the world with. */
  objects(): Objects {
    const { matrices: local, root } = this.#built;
    const matrices = root.equals(IDENTITY) ? local : new Float64Array(local.length);
    for (let at = 0; matrices !== local && at < local.length; at += 16) {
      scratch.fromArray(local, at).premultiply(root).toArray(matrices, at);
    }
    const ids = new Uint32Array(local.length / 16).map((_, i) => this.firstId + i);
    return { matrices, ids, models: this.#model, kinds: this.#model };
  }

  /** Follows changes to the mesh. Once it cannot, it gives false for good. */
  follow(world: World): boolean {
    if (this.#lost) return false;
    try {
      const { mesh } = this;
      this.#lost = !isRigid(mesh) || extentOf(mesh.geometry) !== this.#extent;
      this.#lost ||= mesh.instanceMatrix.count !== this.room || Boolean(mesh.morphTexture);
      if (!this.#lost) this.#followInstances(world);
    } catch (error) {
      if (!(error instanceof HulldownError)) throw error;
      this.#lost = true;
    }
    if (this.#lost) for (const mover of this.#movers.values()) mover.dispose();
    return !this.#lost;
  }

  #followInstances(world: World): void {
    const { instanceMatrix, matrixWorld } = this.mesh;
    const known = this.#known;
    const [before, count] = [known.count, Math.min(this.mesh.count, this.room)];
    const both = Math.min(before, count);
    known.count = count;
    for (let i = both; i < Math.max(before, count); i++) this.#place(world, i);

    if (!known.root.equals(matrixWorld)) {
      for (let i = 0; i < both; i++) this.#place(world, i);
    } else if (known.attribute !== instanceMatrix || known.version !== instanceMatrix.version) {
      const { updateRanges } = instanceMatrix;
      const ranges = updateRanges.length ? updateRanges : [{ start: 0, count: Infinity }];
      for (const { start, count: length } of ranges) {
        for (let i = start >> 4, end = Math.min((start + length) / 16, both); i < end; i++) {
          if (!this.#isAsBuilt(i) || this.#movers.has(i)) this.#place(world, i);
        }
      }
    }
    // three.js clears them when it uploads the attribute, which it now never does.
    instanceMatrix.clearUpdateRanges();
    known.attribute = instanceMatrix;
    known.version = instanceMatrix.version;
    known.root.copy(matrixWorld);
  }

  #isAsBuilt(index: number): boolean {
    const [now, built] = [this.mesh.instanceMatrix.array, this.#built.matrices];
    for (let at = 16 * index, end = at + 16; at < end; at++) {
      if (now[at] !== built[at]) return false;
    }
    return true;
  }

  #noteOrigin(index: number): void {
    const matrices = this.mesh.instanceMatrix.array;
    for (let k = 0; k < 3; k++) this.origins[3 * index + k] = matrices[16 * index + 12 + k];
  }

  #place(world: World, index: number): void {
    this.#noteOrigin(index);
    const { instanceMatrix, matrixWorld } = this.mesh;
    const id = this.firstId + index;
    const drawn = index < this.count;
    const still = this.#isAsBuilt(index) && this.#built.root.equals(matrixWorld);
    if (16 * index < this.#built.matrices.length) world.enable(id, drawn && still);

    const mover = this.#movers.get(index);
    if (!drawn || still) {
      mover?.dispose();
      this.#movers.delete(index);
      return;
    }
    const matrix = scratch
      .fromArray(instanceMatrix.array, 16 * index)
      .premultiply(matrixWorld).elements;
    if (mover) mover.setMatrix(matrix);
    else
      this.#movers.set(
        index,
        world.addMover({ id, matrix, model: this.#model, kind: this.#model }),
      );
  }
}
