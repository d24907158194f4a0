import { Box3, type Mesh } from 'three';
import { hasCallbacks } from './depth-clears.js';
import { runsOf } from './faces.js';
import type { Job } from './jobs.js';
import { BACK, FRONT, type Look } from './looks.js';
import { Occluder, type Occluders } from './occluders.js';
import type { ObjectOptions } from './options.js';
import { isAffine } from './origin.js';
import { why } from './reasons.js';
import { isRigid, type Shape } from './shapes.js';
import { boxOf, SharedModels, type Store } from './store.js';
import type { Entry, Setting, Survey } from './survey.js';

const box = new Box3();

/** Why brushes that were given for a mesh cannot be believed, if so. They keep out of its cut-outs. */
export function whyNoBrushes(look: Look, { margin }: ObjectOptions): string | null {
  if (look.moves && margin === undefined) return why.shader;
  return look.solid && look.sides & FRONT ? null : why.seeThrough;
}

/**
 * An ordinary mesh. It is culled by asking about its box in each render, so moving it costs nothing
 * more. While it stands still, its triangles are in the world and hide.
 */
export class OrdinaryMesh implements Entry {
  reason: string | null = null;
  met = 0;
  /** Set while the terrain hides in its place. */
  drawsGround = false;
  /** Set while the terrain has its very shape, and so takes its shadows. */
  isTerrain = false;

  readonly #occluder: Occluder;
  /** What its models were made from. */
  #made: {
    shape: Shape;
    sides: number;
    start: number;
    count: number;
    models: SharedModels;
  } | null = null;

  constructor(
    private readonly store: Store,
    private readonly occluders: Occluders,
    private readonly mesh: Mesh,
    private readonly options: ObjectOptions | undefined,
  ) {
    this.#occluder = new Occluder(mesh, options?.brushes !== undefined);
  }

  prepare(): void {
    const { mesh, store } = this;
    if (!isRigid(mesh) || this.drawsGround || (!this.options && hasCallbacks(mesh))) return;
    this.#hide(store.shapes.of(mesh.geometry, 0), store.looks.of(mesh.material));
  }

  survey(survey: Survey, setting: Setting): void {
    this.reason = survey.count(this.#enter(survey, setting));
  }

  release(): void {
    this.occluders.withdraw(this.#occluder);
  }

  #enter(survey: Survey, setting: Setting): string | null {
    const { mesh, store, options } = this;
    const { geometry } = mesh;
    let unculled =
      isRigid(mesh) && ((mesh.count as number | undefined) ?? 1) === 1 ? null : why.deformed;
    if (!unculled && !geometry.boundingSphere && !store.shapes.of(geometry, store.render).box) {
      unculled = why.unreadable;
    }
    if (!unculled && !setting.bundled && !survey.render.frozen && !survey.frusta.mayDraw(mesh)) {
      survey.outside++;
      return null;
    }
    if (!isAffine(mesh.matrixWorld.elements)) unculled ??= why.notAffine;
    // A mesh with a callback of its own may move itself, or do other work, as it is drawn.
    if (!options && hasCallbacks(mesh)) unculled ??= why.callback;
    if (unculled) {
      survey.leave(mesh);
      return unculled;
    }

    const shape = store.shapes.of(geometry, store.render);
    const look = store.looks.of(mesh.material);
    const several = Array.isArray(mesh.material);
    const notHiding = this.drawsGround
      ? null
      : (survey.whyNotHiding(mesh, several ? FRONT | BACK : look.sides, setting) ??
        this.#hide(shape, look));

    unculled = mesh.frustumCulled || options ? null : why.askedNot;
    unculled ??= survey.whyNotHidden(mesh, look, setting, options?.margin);
    unculled ??= shape.reach(store.render, look.moves, options?.margin, box);
    const inWorld = this.drawsGround ? this.isTerrain : !notHiding && !look.whyNotHiding;
    if (unculled) {
      survey.leave(mesh);
      return unculled;
    }
    const index = survey.boxes.add(box, mesh.matrixWorld);
    survey.meshes.push(mesh);
    survey.meshBoxes.push(index);
    survey.meshTriangles.push(shape.triangles);
    if (mesh.receiveShadow && !inWorld) survey.receivers.push(index);
    return notHiding;
  }

  /** Offers it as an occluder, and says why it hides nothing, if so. */
  #hide(shape: Shape, look: Look): string | null {
    const { mesh, options, occluders } = this;
    if (options?.brushes && options.brushes !== 'fit') {
      const { brushes, margin } = options;
      if (!this.#made && !shape.reach(0, look.moves, margin, box)) {
        const model = { bounds: boxOf(box), brushes };
        const models = new SharedModels(function* (add): Job {
          add(model);
          yield;
        });
        this.#made = { shape, sides: 0, start: 0, count: 0, models };
      }
      if (this.#made?.shape !== shape) return why.reshaped;
      return (
        whyNoBrushes(look, options) ??
        occluders.offer(this.#occluder, this.#made.models, mesh.matrixWorld)
      );
    }
    if (options?.margin) return look.whyNotHiding ?? why.changesShape;

    const { start, count } = mesh.geometry.drawRange;
    const sides = Array.isArray(mesh.material) ? NaN : look.hidingSides;
    if (sides === 0) return look.whyNotHiding;
    let made = this.#made;
    if (
      made?.shape !== shape ||
      made.sides !== sides ||
      made.start !== start ||
      made.count !== count
    ) {
      const runs = runsOf(mesh, this.store.looks);
      if (runs.length === 0) return look.whyNotHiding ?? why.seeThrough;
      made = this.#made = {
        shape,
        sides,
        start,
        count,
        models: occluders.surfacesOf(shape, runs, mesh.matrixWorld),
      };
    }
    return occluders.offer(this.#occluder, made.models, mesh.matrixWorld);
  }
}
