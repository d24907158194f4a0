import { BatchedMesh, type Light, type LOD, type Mesh, type Object3D, type Scene } from 'three';
import { World } from '../index.js';
import { Batch, isInstanced } from './batch.js';
import { Batched } from './batched.js';
import { Boxes } from './boxes.js';
import { checkBrushes, checkOptions } from './check.js';
import { DepthClears, FIRST, hasCallbacks, mentionsClearing } from './depth-clears.js';
import { MeshGround } from './ground.js';
import { GivenHeights, isIn } from './heights.js';
import { inSlices, type Job } from './jobs.js';
import { Looks, type Materials, OPAQUE } from './looks.js';
import { OrdinaryMesh } from './meshes.js';
import { Occluders } from './occluders.js';
import type { ObjectOptions, SceneCullerOptions } from './options.js';
import type { Anchor } from './origin.js';
import { Shapes } from './shapes.js';
import { Store } from './store.js';
import { type Entry, type Render, type Setting, Survey } from './survey.js';

export type Contents = Pick<
  SceneCullerOptions,
  'terrain' | 'objects' | 'brushes' | 'up' | 'maxMovers'
>;

/** The objects that are asked whether the whole scene has been shifted. */
const ANCHORS = 7;

/** Movers that are kept for the boxes of things that take shadows. */
export const RECEIVERS = 64;

/** Each render checks so many records, and drops those that have been out of the scene for so long. */
const CHECKED_A_RENDER = 8;
const ABSENT_RENDERS = 30;

const TOP: Setting = { groupOrder: 0, clipped: false, bundled: false };

type Flags = Partial<
  Record<
    `is${'Mesh' | 'BatchedMesh' | 'Group' | 'BundleGroup' | 'ClippingGroup' | 'LOD' | 'Light'}`,
    true
  >
>;

// By flags and not by instanceof, as three.js does: a page may have two copies of it.
function flagsOf(object: Object3D): Flags & { material?: Materials } {
  return object as Flags;
}

const isMesh = (object: Object3D): object is Mesh => flagsOf(object).isMesh === true;
const isLod = (object: Object3D): object is LOD => flagsOf(object).isLOD === true;
const isLight = (object: Object3D): object is Light => flagsOf(object).isLight === true;

/** A world that mirrors a scene. */
export class SceneWorld {
  readonly #scene: Scene;
  readonly #options: WeakMap<Object3D, ObjectOptions>;
  readonly #occluders: Occluders;
  readonly #entries = new Map<Object3D, Entry>();
  readonly #batches = new Set<Batch>();
  readonly #boxes = new Boxes();
  #unchecked: Iterator<[Object3D, Entry], undefined> = this.#entries.entries();
  #clears = new DepthClears();
  /** Whether it holds things that belong to no object, and so cannot be seen to shift. */
  readonly #pinned: boolean;
  /** Whether any mesh has levels or a draw distance. */
  readonly hasLevels: boolean;

  private constructor(
    readonly store: Store,
    readonly ground: MeshGround | GivenHeights | null,
    scene: Scene,
    { objects = [], brushes = [] }: Contents,
  ) {
    this.#scene = scene;
    this.#options = new WeakMap(objects.map((options) => [options.mesh, { ...options }]));
    this.#occluders = new Occluders(store);
    this.#pinned = ground instanceof GivenHeights || brushes.length > 0;
    this.hasLevels = objects.some(({ levels, drawDistance }) => levels ?? drawDistance);
  }

  static async create(scene: Scene, contents: Contents): Promise<SceneWorld> {
    const { terrain, objects = [], brushes, up = 'y', maxMovers = 65536 } = contents;
    const [looks, shapes] = [new Looks(), new Shapes()];
    checkOptions(contents, looks);
    scene.updateMatrixWorld();
    let ground = null;
    if (terrain && 'heights' in terrain) ground = new GivenHeights(terrain, up, scene);
    else if (terrain) ground = await inSlices(MeshGround.of([terrain].flat(), up, looks, shapes));

    const capacity = { movers: Math.min(maxMovers + RECEIVERS, 2 ** 20) };
    const world = await World.create({ up, terrain: ground?.terrain, brushes, capacity });
    const store = new Store(world, looks, shapes);
    if (ground instanceof GivenHeights) ground.use(store);
    const mirror = new SceneWorld(store, ground, scene, contents);
    await inSlices(mirror.#fill(objects));
    return mirror;
  }

  /** Call it once for each render, culled or not. */
  beginRender(): void {
    this.store.looks.begin(++this.store.render);
  }

  /** Walks the scene as the renderer is about to, and brings the world up to date with it. */
  survey(render: Render): Survey {
    const { store } = this;
    if (!render.castersOnly) {
      store.jobs.tick();
      this.#dropAbsent();
      if (!this.#pinned) store.origin.follow(this.#anchors());
    }
    let survey = this.#walk(render);
    if (render.castersOnly) return survey;
    if (!survey.clears.equals(this.#clears)) {
      this.#clears = survey.clears;
      survey = this.#walk(render);
    }
    this.#occluders.endSurvey();
    store.kinds.showOnly(survey.kinds);
    survey.terrainHides = this.ground?.finish(store, survey) ?? false;
    store.jobs.schedule();
    return survey;
  }

  reasonFor(object: Object3D): string | null {
    return this.#entries.get(object)?.reason ?? null;
  }

  /** Call it before a render that three.js draws by itself. */
  handBack(): void {
    for (const batch of this.#batches) batch.handBack();
  }

  /** Whether the application has given update ranges that three.js has never seen. */
  get tookRanges(): boolean {
    return [...this.#batches].some(({ tookRanges }) => tookRanges);
  }

  dispose(): void {
    for (const batch of this.#batches) batch.disposeStandIns();
    this.store.jobs.clear();
    this.store.world.dispose();
  }

  *#fill(objects: readonly ObjectOptions[]): Job {
    const { world, shapes, jobs } = this.store;
    for (const [i, options] of objects.entries()) {
      checkBrushes(`objects[${i}]`, options, world, shapes);
      yield;
    }
    this.#scene.updateMatrixWorld();
    // An ordinary mesh that is invisible may be only for physics. It is added if it is ever drawn.
    const meshes = new Set<Mesh>(objects.map(({ mesh }) => mesh));
    this.#scene.traverseVisible((object) => {
      if (isMesh(object)) meshes.add(object);
    });
    this.#scene.traverse((object) => {
      if (isMesh(object) && ('isInstancedMesh' in object || this.ground?.draws(object)))
        meshes.add(object);
    });
    for (const mesh of meshes) {
      const entry = this.#entryOf(mesh);
      if (entry instanceof OrdinaryMesh) entry.drawsGround = this.ground?.draws(mesh) ?? false;
      entry.prepare();
      yield;
    }
    yield* jobs.all();
  }

  #entryOf(mesh: Mesh): Entry {
    let entry = this.#entries.get(mesh);
    if (entry) return entry;
    const options = this.#options.get(mesh);
    if (isInstanced(mesh)) this.#batches.add((entry = new Batch(this.store, mesh, options)));
    else if ('isBatchedMesh' in mesh)
      entry = new Batched(this.store, this.#occluders, mesh as BatchedMesh, options);
    else entry = new OrdinaryMesh(this.store, this.#occluders, mesh, options);
    this.#entries.set(mesh, entry);
    return entry;
  }

  #dropAbsent(): void {
    for (let i = 0; i < CHECKED_A_RENDER; i++) {
      const { value } = this.#unchecked.next();
      if (!value) {
        this.#unchecked = this.#entries.entries();
        return;
      }
      const [mesh, entry] = value;
      if (this.store.render - entry.met <= ABSENT_RENDERS || isIn(mesh, this.#scene)) continue;
      entry.release();
      this.#entries.delete(mesh);
      if (entry instanceof Batch) this.#batches.delete(entry);
    }
  }

  /** Heights are the hardest to move, so where there are any they alone have a say. */
  #anchors(): Anchor[] {
    const anchors = this.ground instanceof MeshGround ? this.ground.anchors(ANCHORS) : [];
    if (anchors.length > 0) return anchors;
    for (const { mesh, instances, followed } of this.#batches) {
      if (anchors.length === ANCHORS) break;
      if (followed && instances) anchors.push({ object: mesh, placed: instances.placed });
    }
    return anchors.concat(this.#occluders.anchors(ANCHORS));
  }

  #walk(render: Render): Survey {
    const survey = new Survey(render, this.#boxes, this.#clears, this.store.looks);
    if (!render.castersOnly) this.#occluders.beginSurvey();
    this.#visit(this.#scene, survey, TOP);
    return survey;
  }

  #visit(object: Object3D, survey: Survey, setting: Setting): void {
    if (!object.visible) return;
    const { camera, castersOnly, webgl } = survey.render;
    const flags = flagsOf(object);
    if (!object.layers.test(camera.layers)) {
      // Its children may still be drawn.
    } else if (isMesh(object)) {
      if (!castersOnly) this.#visitMesh(object, survey, setting);
      else if (isInstanced(object) && object.castShadow)
        this.#entryOf(object).survey(survey, setting);
    } else if (flags.isGroup) {
      const clips = !webgl && flags.isClippingGroup === true;
      setting = { ...setting, groupOrder: object.renderOrder, clipped: setting.clipped || clips };
    } else if (isLod(object)) {
      if (object.autoUpdate && !castersOnly) object.update(camera);
    } else if (isLight(object)) {
      survey.lights.push(object);
    } else if (flags.material) {
      survey.unknownReceivers ||= object.receiveShadow;
      this.#noteEffects(object, flags.material, survey, setting);
    }
    // What a bundle has recorded is drawn again in later frames.
    if (!webgl && flags.isBundleGroup) setting = { ...setting, bundled: true };
    const { children } = object;
    for (let i = 0; i < children.length; i++) this.#visit(children[i], survey, setting);
  }

  #visitMesh(mesh: Mesh, survey: Survey, setting: Setting): void {
    const { ground, store } = this;
    this.#noteEffects(mesh, mesh.material, survey, setting);
    const isTerrain = ground?.draws(mesh) === true && ground.meet(store, mesh, survey, setting);
    // Meeting it may have shown that it has left the grid.
    const drawsGround = ground?.draws(mesh) ?? false;
    if (drawsGround && ground instanceof MeshGround && ground.isOnePiece) {
      survey.unknownReceivers ||= mesh.receiveShadow && !isTerrain;
      return;
    }

    const entry = this.#entryOf(mesh);
    if (entry instanceof OrdinaryMesh) {
      entry.drawsGround = drawsGround;
      entry.isTerrain = isTerrain;
    }
    entry.survey(survey, setting);
    entry.met = store.render;
  }

  /** Notes what drawing an object may do to the rest of the render. */
  #noteEffects(
    object: Object3D,
    materials: Materials,
    survey: Survey,
    { groupOrder }: Setting,
  ): void {
    const { callsBack, resetsDepth, list } = this.store.looks.of(materials);
    const hasOwn = hasCallbacks(
      object,
      flagsOf(object).isBatchedMesh ? BatchedMesh.prototype : undefined,
    );
    if (!hasOwn && !callsBack && !resetsDepth) return;
    survey.callsBack ||= hasOwn || callsBack;

    /* eslint-disable @typescript-eslint/unbound-method -- only their text is read */
    const callbacks = [
      object.onBeforeRender,
      object.onAfterRender,
      ...[materials]
        .flat()
        .map((m?: { onBeforeRender(...values: never[]): void }) => m?.onBeforeRender),
    ];
    /* eslint-enable @typescript-eslint/unbound-method */
    // A callback that has been given its own place in the order may clear by way of another function.
    const placed = (hasOwn || callsBack) && (groupOrder !== 0 || object.renderOrder !== 0);
    if (
      !resetsDepth &&
      !placed &&
      !callbacks.some((callback) => callback && mentionsClearing(callback))
    )
      return;
    const sorted = (survey.render.renderer.sortObjects as boolean | undefined) !== false;
    survey.clears.note(sorted ? [list, groupOrder, object.renderOrder] : FIRST);
    if (Array.isArray(materials)) survey.clears.note([OPAQUE, groupOrder, object.renderOrder]);
  }
}
