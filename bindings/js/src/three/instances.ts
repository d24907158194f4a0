// The instances of one InstancedMesh, as objects of the world.
import { type Box3, type InstancedBufferAttribute, type InstancedMesh, Matrix4 } from 'three';
import type { Brush, Model, Mover } from '../index.js';
import { changedRanges, eachChange } from './attributes.js';
import { cutIntoSurfaces, type Run, scaleOf, trianglesOf, unscale } from './faces.js';
import type { IdSet } from './id-set.js';
import type { Job } from './jobs.js';
import { determinantOf, isAffine } from './origin.js';
import { why } from './reasons.js';
import type { Shape } from './shapes.js';
import { spatialOrder } from './spatial-order.js';
import { boxOf, refusalOf, type Store } from './store.js';

/** The most instances that are added or removed in one edit of the world. */
export const STEP = 4096;

/** So many may change in each frame, whatever they cost to draw... */
const CHEAP_CHANGES = 1024;
/** ...and beyond that, following one change takes as long as drawing so many triangles. */
const TRIANGLES_A_CHANGE = 1000;

/** An instance that is put farther out than this is being kept out of sight, and needs no tree. */
const FARTHEST = 1e8;

/** What stands for an instance in the world. */
const State = {
  Nothing: 0,
  Still: 1,
  /** Its static object is right, but is switched off because it is past the mesh's `count`. */
  Off: 2,
  Mover: 3,
  HidingMover: 4,
  /** The world cannot hold its matrix, so it is always drawn. */
  Odd: 5,
};

/** What each instance is in the world. */
export interface Form {
  bounds: Box3;
  shape: Shape;
  /** It hides with these triangles, or with these brushes. */
  runs: readonly Run[];
  brushes: readonly Brush[] | undefined;
  /** Tells apart forms that hide differently. It is empty for one that hides nothing. */
  key: string;
  whyNotHiding: string | null;
  /** Whether it goes on hiding as it moves. */
  mobile: boolean;
  drawDistance: number | undefined;
}

const scratch = new Matrix4();

function isTame(matrices: Float32Array, at: number): boolean {
  let sum = 0;
  for (let k = 0; k < 15; k++) sum += Math.abs(matrices[at + k]);
  return sum < FARTHEST && isAffine(matrices, at);
}

/**
 * Instances start as static objects. One that changes is switched off, and a mover with the same id
 * takes over. When too many change, this is given up, and another is made once they have settled.
 */
export class Instances {
  /** Instance `i` has the id `firstId + i`. */
  readonly firstId: number;
  readonly kind: number;
  /** The mesh's matrix, in the world. */
  readonly placed = new Matrix4();
  /** Each instance's position in the mesh's space. Reading it from its matrix would miss the cache. */
  readonly origins: Float32Array;
  readonly odd = new Set<number>();
  /** The instances that are drawn. */
  count: number;
  /** Why they cannot be followed: for now if that is `why.adding`, or else for good. */
  failure: string | null = why.adding;
  /** The last render in which any changed. */
  lastChange: number;

  readonly #store: Store;
  readonly #mesh: InstancedMesh;
  readonly #matrices: Float32Array;
  readonly #states: Uint8Array;
  readonly #movers = new Map<number, Mover>();
  /** The ids of each edit that has added static objects. */
  readonly #added: Uint32Array[] = [];
  #model: number | undefined;
  /** What the model has been enlarged by. */
  #scale = 1;
  #attribute: InstancedBufferAttribute;
  #version: number;
  #lastFollowed = NaN;
  /** Until three.js first uploads the matrices, they may be changed with no `needsUpdate`. */
  #uploaded = false;

  constructor(
    store: Store,
    mesh: InstancedMesh,
    readonly form: Form,
  ) {
    const { instanceMatrix } = mesh;
    this.#store = store;
    this.#mesh = mesh;
    this.#attribute = instanceMatrix;
    this.#version = instanceMatrix.version;
    this.#matrices = new Float32Array(16 * instanceMatrix.count);
    this.#states = new Uint8Array(instanceMatrix.count);
    this.origins = new Float32Array(3 * instanceMatrix.count);
    this.count = Math.min(mesh.count, instanceMatrix.count);
    this.firstId = store.instanceIds.take(instanceMatrix.count);
    this.kind = form.key || form.drawDistance ? store.kinds.take(form.drawDistance) : 0;
    this.lastChange = store.render;
    store.origin.place(mesh.matrixWorld, this.placed);
  }

  get hasMovers(): boolean {
    return this.#movers.size > 0;
  }

  /** Puts them in the world. What changes meanwhile is found by the first `follow`. */
  *build(): Job {
    const { world } = this.#store;
    const source = this.#attribute.array as Float32Array | null;
    try {
      if (!source) this.failure = why.unreadable;
      if (!source || this.failure !== why.adding) return;
      for (let first = 0; first < this.count; first += 8 * STEP) {
        const end = Math.min(first + 8 * STEP, this.count);
        for (let i = first; i < end; i++) this.#states[i] = this.#read(source, i, State.Still);
        yield;
      }
      this.#model = world.addModel(yield* this.#describe());
      const order =
        this.count > STEP
          ? yield* spatialOrder(this.origins.subarray(0, 3 * this.count))
          : new Uint32Array(this.count).map((_, i) => i);
      for (let first = 0; first < this.count && this.failure === why.adding; first += STEP) {
        this.#addStill(order.subarray(first, first + STEP));
        if (first + STEP < this.count) yield;
      }
      if (this.failure === why.adding) this.failure = null;
    } catch (error) {
      this.failure = refusalOf(error);
    }
  }

  /** Takes them out of the world, between frames. Until then their kind must stay switched off. */
  remove(): void {
    const { world, kinds, instanceIds, jobs } = this.#store;
    this.failure = why.restless;
    for (const mover of this.#movers.values()) mover.dispose();
    this.#movers.clear();
    const free = function* (this: Instances): Job {
      for (const removed of this.#added) {
        world.editObjects({ removed });
        yield;
      }
      if (this.#model !== undefined) world.removeModel(this.#model);
      kinds.give(this.kind);
      instanceIds.give(this.firstId, this.#states.length);
    };
    jobs.add(free.call(this));
  }

  /** Brings the world up to date with the mesh, or sets `failure`. */
  follow(inView: boolean): void {
    const { render, origin } = this.#store;
    const { instanceMatrix, matrixWorld } = this.#mesh;
    const count = Math.min(this.#mesh.count, instanceMatrix.count);
    const triangles = count * this.form.shape.triangles;
    const most = Math.max(CHEAP_CHANGES, triangles / TRIANGLES_A_CHANGE);
    const moved = !origin.agrees(matrixWorld, this.placed);
    const changed = moved ? this.#everyOne(count, most) : this.#changes(count, most, inView);
    if (!changed || instanceMatrix.count !== this.#states.length) {
      this.failure = why.restless;
      return;
    }
    if (moved) origin.place(matrixWorld, this.placed);
    this.#attribute = instanceMatrix;
    this.#version = instanceMatrix.version;
    this.#lastFollowed = render;
    this.#uploaded ||= inView;
    this.count = count;
    if (changed.length === 0) return;
    this.lastChange = render;
    try {
      this.#update(changed, moved);
    } catch (error) {
      this.failure = refusalOf(error);
    }
  }

  /** Writes the instances that are in `set`, rising, and counts them. */
  list(set: IdSet, into: Uint32Array): number {
    for (const index of this.odd) set.insert(this.firstId + index);
    return set.list(this.firstId, this.count, into);
  }

  *#describe(): Job<Model> {
    const { bounds, shape, runs, brushes } = this.form;
    const first = this.#states.indexOf(State.Still);
    if (runs.length > 0 && first >= 0)
      this.#scale = scaleOf(scratch.fromArray(this.#matrixOf(first)));
    const scaled = bounds
      .clone()
      .applyMatrix4(scratch.makeScale(this.#scale, this.#scale, this.#scale));
    const model: Model = { bounds: boxOf(scaled) };
    // Without a kind, nothing could stop it from hiding.
    if (this.kind === 0) return model;
    model.brushes = brushes;
    const triangles = runs.length > 0 ? yield* trianglesOf(shape, runs) : null;
    if (triangles)
      yield* cutIntoSurfaces(
        triangles,
        triangles.twoSided.length,
        this.#scale,
        (surface) => (model.surfaces = [surface]),
      );
    return model;
  }

  /** Copies an instance's matrix. Gives `usual`, unless the world cannot hold it. */
  #read(source: ArrayLike<number>, index: number, usual: number): number {
    const [matrices, at] = [this.#matrices, 16 * index];
    for (let k = at; k < at + 16; k++) matrices[k] = source[k];
    const tame = isTame(matrices, at);
    for (let k = 0; k < 3; k++) this.origins[3 * index + k] = tame ? matrices[at + 12 + k] : 0;
    if (tame) return usual;
    // All zeros is a common way to draw nothing.
    if (matrices.subarray(at, at + 16).every((value) => value === 0)) return State.Nothing;
    this.odd.add(index);
    return State.Odd;
  }

  /** three.js swaps fronts and backs for a mirrored mesh, but not for a mirrored instance. */
  #isRightWayOut(index: number): boolean {
    return determinantOf(this.#matrices, 16 * index) > 0;
  }

  /** What places an instance's model in the world. It lasts until the next call. */
  #matrixOf(index: number): number[] {
    const { elements } = scratch.fromArray(this.#matrices, 16 * index).premultiply(this.placed);
    if (this.#scale !== 1) unscale(elements, this.#scale);
    return elements;
  }

  #addStill(candidates: Uint32Array): void {
    const indices = candidates.filter((index) => this.#states[index] === State.Still);
    if (indices.length === 0) return;
    const matrices = new Float64Array(16 * indices.length);
    indices.forEach((index, i) => matrices.set(this.#matrixOf(index), 16 * i));
    const ids = indices.map((index) => this.firstId + index);
    const occludes = indices.map((index) => +this.#isRightWayOut(index));
    this.#store.world.editObjects({
      objects: { matrices, ids, occludes, models: this.#model, kinds: this.kind },
    });
    this.#added.push(ids);
  }

  #everyOne(count: number, most: number): number[] | null {
    if (Math.max(count, this.count) > most) return null;
    return Array.from(this.#states.keys()).filter(
      (i) => this.#states[i] !== State.Nothing || i < count,
    );
  }

  /** The instances that have changed, come or gone. Null if there are more than `most`. */
  #changes(count: number, most: number, inView: boolean): number[] | null {
    const { instanceMatrix: now } = this.#mesh;
    const [both, either] = [Math.min(count, this.count), Math.max(count, this.count)];
    if (either - both > most) return null;
    const changed: number[] = [];
    for (let i = both; i < either; i++) changed.push(i);

    const unsure =
      now !== this.#attribute || (!this.#uploaded && (inView || Number.isNaN(this.#lastFollowed)));
    if (!unsure && now.version === this.#version) return changed;
    const watched = this.#lastFollowed === this.#store.render - 1;
    const ranges = unsure ? null : changedRanges(now, this.#version, watched);
    const known = this.#matrices.subarray(0, 16 * both);
    const few = eachChange(
      now.array as Float32Array,
      known,
      16,
      ranges,
      (i) => changed.push(i) <= most,
    );
    return few ? changed : null;
  }

  #isAsKnown(index: number): boolean {
    const { array } = this.#attribute;
    for (let at = 16 * index, end = at + 16; at < end; at++) {
      if (array[at] !== this.#matrices[at]) return false;
    }
    return true;
  }

  #update(changed: readonly number[], moved: boolean): void {
    const { world } = this.#store;
    const movers: Mover[] = [];
    const matrices = new Float64Array(16 * changed.length);
    for (const index of changed) {
      const [id, before, drawn] = [this.firstId + index, this.#states[index], index < this.count];
      const isStatic = before === State.Still || before === State.Off;
      if (isStatic && !moved && (!drawn || this.#isAsKnown(index))) {
        world.enable(id, drawn);
        this.#states[index] = drawn ? State.Still : State.Off;
        continue;
      }
      if (isStatic) world.enable(id, false);
      if (before === State.Odd) this.odd.delete(index);

      let state = drawn ? this.#read(this.#attribute.array, index, State.Mover) : State.Nothing;
      if (state === State.Mover && this.form.mobile && this.#isRightWayOut(index))
        state = State.HidingMover;
      this.#states[index] = state;
      const mover = this.#movers.get(index);
      if (mover && state === before) {
        matrices.set(this.#matrixOf(index), 16 * movers.length);
        movers.push(mover);
        continue;
      }
      mover?.dispose();
      this.#movers.delete(index);
      if (state !== State.Mover && state !== State.HidingMover) continue;
      const [matrix, hidesNothing] = [this.#matrixOf(index), state === State.Mover];
      this.#movers.set(
        index,
        world.addMover({ id, matrix, model: this.#model, kind: this.kind, hidesNothing }),
      );
    }
    if (movers.length > 0)
      world.moveAll(movers, { matrices: matrices.subarray(0, 16 * movers.length) });
  }
}
