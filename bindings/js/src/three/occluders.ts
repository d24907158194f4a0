// Ordinary meshes, and the instances of a BatchedMesh, as things that hide.
import { Matrix4, type Object3D } from 'three';
import type { Mover } from '../index.js';
import {
  cutIntoSurfaces,
  keyOf,
  PIECE_TRIANGLES,
  type Run,
  scaleOf,
  trianglesOf,
  unscale,
} from './faces.js';
import type { Job } from './jobs.js';
import type { Anchor } from './origin.js';
import { why } from './reasons.js';
import type { Shape } from './shapes.js';
import { FIRST_UNREAD_ID, Patience, refusalOf, SharedModels, type Store } from './store.js';

/** The most that are added or removed in one edit of the world. */
const STEP = 256;

/** An occluder's stay in the world, with one set of models. */
interface Stay {
  readonly occluder: Occluder;
  readonly models: SharedModels;
  readonly id: number;
  state: 'queued' | 'in' | 'over';
  enabled: boolean;
  movers: Mover[];
}

export class Occluder {
  readonly placed = new Matrix4();
  readonly patience = new Patience();
  models: SharedModels | null = null;
  stay: Stay | null = null;
  /** The last survey that found it drawn. */
  survey = 0;
  /** Why the library would not take it as it is. */
  refusal: string | null = null;

  /** One that is `mobile` hides as it moves. Others do only while they stand still. */
  constructor(
    readonly object: Object3D | null,
    readonly mobile = false,
  ) {}

  /** What places its models in the world. */
  get matrix(): number[] {
    const matrix = this.placed.toArray();
    unscale(matrix, this.models?.scale ?? 1);
    return matrix;
  }
}

/** Keeps in the world, and switched on, just the occluders that a render draws. */
export class Occluders {
  readonly #store: Store;
  readonly #surfaces = new WeakMap<Shape, Map<string, SharedModels>>();
  readonly #arriving: Stay[] = [];
  readonly #leaving: Stay[] = [];
  readonly #freeIds: number[] = [];
  #nextId = FIRST_UNREAD_ID + 1;
  #enabled: Stay[] = [];
  #survey = 1;
  #working = false;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The models for some triangles. Meshes that share a geometry share them. */
  surfacesOf(shape: Shape, runs: readonly Run[], matrix: Matrix4): SharedModels {
    const scale = scaleOf(matrix);
    let known = this.#surfaces.get(shape);
    if (!known) this.#surfaces.set(shape, (known = new Map<string, SharedModels>()));
    const key = `${keyOf(runs)} ${scale}`;
    let models = known.get(key);
    if (!models) {
      models = new SharedModels(function* (add): Job {
        const triangles = yield* trianglesOf(shape, runs);
        if (!triangles) return;
        yield* cutIntoSurfaces(triangles, PIECE_TRIANGLES, scale, (surface) => {
          const first = Array.from({ length: 3 }, (_, k) => surface.positions[k]);
          add({ bounds: { min: first, max: first }, surfaces: [surface] });
        });
      }, scale);
      // An animated draw range would leave a key behind in each frame.
      if (known.size === 4096) known.clear();
      known.set(key, models);
    }
    return models;
  }

  /** Says that a render draws `models` at `matrix`. Gives why they hide nothing, if so. */
  offer(occluder: Occluder, models: SharedModels, matrix: Matrix4): string | null {
    const { origin, render } = this.#store;
    const same = occluder.models === models;
    if (!same || !origin.agrees(matrix, occluder.placed)) {
      origin.place(matrix, occluder.placed);
      occluder.refusal = null;
      if (same && occluder.mobile) this.#move(occluder);
      else if (occluder.stay) this.withdraw(occluder);
      // What is there from the start is taken to stand still.
      else if (render > 0) occluder.patience.hasChanged(render);
      occluder.models = models;
    }
    return this.keep(occluder);
  }

  /** `offer`, for one that is known not to have changed. */
  keep(occluder: Occluder): string | null {
    const { stay, models, refusal } = occluder;
    occluder.survey = this.#survey;
    if (stay?.state === 'in') {
      if (!stay.enabled) this.#enable(stay, true);
      return null;
    }
    if (!stay && models && !refusal && occluder.patience.isOver(this.#store.render)) {
      const id = this.#freeIds.pop() ?? this.#nextId++;
      occluder.stay = { occluder, models, id, state: 'queued', enabled: false, movers: [] };
      this.#arriving.push(occluder.stay);
      this.#work();
    }
    return refusal ?? why.unsettled;
  }

  /** It hides nothing from now on. Its memory is freed later. */
  withdraw(occluder: Occluder): void {
    const { stay } = occluder;
    if (!stay) return;
    occluder.stay = null;
    occluder.patience.wasTakenOut(this.#store.render);
    if (stay.state === 'in') {
      if (stay.enabled) this.#enable(stay, false);
      for (const mover of stay.movers) mover.dispose();
      this.#leaving.push(stay);
      this.#work();
    }
    stay.state = 'over';
  }

  beginSurvey(): void {
    this.#survey++;
  }

  /** Switches off those that this survey has not found drawn. */
  endSurvey(): void {
    const stays = this.#enabled;
    let kept = 0;
    for (const stay of stays) {
      if (stay.enabled && stay.occluder.survey !== this.#survey) this.#enable(stay, false);
      if (stay.enabled) stays[kept++] = stay;
    }
    stays.length = kept;
  }

  /** Some that stand still and were drawn lately. */
  anchors(most: number): Anchor[] {
    const anchors = [];
    for (let i = 0; i < most && i < this.#enabled.length; i++) {
      const { object, placed, mobile } = this.#enabled[i].occluder;
      if (object && !mobile) anchors.push({ object, placed });
    }
    return anchors;
  }

  #enable(stay: Stay, enabled: boolean): void {
    if (stay.occluder.mobile) for (const mover of stay.movers) mover.enable(enabled);
    else this.#store.world.enable(stay.id, enabled);
    stay.enabled = enabled;
    if (enabled) this.#enabled.push(stay);
  }

  #move(occluder: Occluder): void {
    try {
      for (const mover of occluder.stay?.movers ?? []) mover.setMatrix(occluder.matrix);
    } catch (error) {
      this.withdraw(occluder);
      occluder.refusal = refusalOf(error);
    }
  }

  #work(): void {
    if (!this.#working) this.#store.jobs.add(this.#catchUp());
    this.#working = true;
  }

  *#catchUp(): Job {
    const { world } = this.#store;
    while (this.#leaving.length + this.#arriving.length > 0) {
      const gone = this.#leaving.splice(0, STEP);
      const removed = gone.filter(({ occluder }) => !occluder.mobile).map(({ id }) => id);
      if (removed.length > 0) world.editObjects({ removed });
      for (const stay of gone) this.#end(stay);

      const stays = this.#arriving.splice(0, STEP);
      const built: Stay[] = [];
      for (const stay of stays) {
        if (stay.state === 'over') {
          this.#freeIds.push(stay.id);
          continue;
        }
        built.push(stay);
        try {
          yield* stay.models.acquire(world);
          if (stay.models.indices.length === 0) this.#refuse(stay, why.freed);
        } catch (error) {
          this.#refuse(stay, refusalOf(error));
          // Some of the models may have been added, and the next to want them must fail too.
          this.#end(built.pop() ?? stay);
        }
      }
      this.#add(built.filter(({ state }) => state === 'queued'));
      for (const stay of built) if (stay.state === 'over') this.#end(stay);
      yield;
    }
    this.#working = false;
  }

  #end(stay: Stay): void {
    stay.models.release(this.#store.world);
    this.#freeIds.push(stay.id);
  }

  #refuse(stay: Stay, reason: string): void {
    if (stay.state === 'over') return;
    this.withdraw(stay.occluder);
    stay.occluder.refusal = reason;
  }

  /** In one edit, or else one by one to find those that the library refuses. */
  #add(stays: Stay[]): void {
    const still = stays.filter(({ occluder }) => !occluder.mobile);
    const together = still.length > 1 && this.#tryToAdd(still) === null;
    for (const stay of stays) {
      const refusal = together && !stay.occluder.mobile ? null : this.#tryToAdd([stay]);
      if (refusal) this.#refuse(stay, refusal);
    }
  }

  #tryToAdd(stays: Stay[]): string | null {
    const { world } = this.#store;
    const objects = { matrices: [] as number[], models: [] as number[], ids: [] as number[] };
    try {
      for (const { occluder, models, id, movers } of stays) {
        const { matrix } = occluder;
        for (const model of models.indices) {
          if (occluder.mobile) {
            movers.push(world.addMover({ id, model, matrix }));
          } else {
            objects.matrices.push(...matrix);
            objects.models.push(model);
            objects.ids.push(id);
          }
        }
      }
      if (objects.ids.length > 0) world.editObjects({ objects });
    } catch (error) {
      for (const { movers } of stays) for (const mover of movers.splice(0)) mover.dispose();
      return refusalOf(error);
    }
    for (const stay of stays) {
      stay.state = 'in';
      stay.enabled = true;
      this.#enabled.push(stay);
    }
    return null;
  }
}
