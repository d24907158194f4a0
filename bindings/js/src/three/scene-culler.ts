import {
  type Camera,
  type Object3D,
  type PerspectiveCamera,
  type Scene,
  Vector3,
  type WebGLRenderer,
} from 'three';
import { refuse } from '../error.js';
import { HulldownError, type TerrainEdit, type Tuning } from '../index.js';
import type { Veil } from './batched.js';
import { Disguise } from './disguise.js';
import { Governor } from './governor.js';
import { nextTask } from './jobs.js';
import { TrimmedMaps } from './lights.js';
import { Lists } from './lists.js';
import type { SceneCullerOptions, Stats } from './options.js';
import { SceneWorld } from './scene-world.js';
import { Staging } from './staging.js';
import type { Render } from './survey.js';

const culledScenes = new WeakSet<Scene>();

/** The last call of `attach` for each scene, while it is under way. */
const attaching = new WeakMap<Scene, Promise<unknown>>();

const RESTING = 'culling this view costs more than it saves, so it is tried only now and then';

function noStats(): Stats {
  const counts = { objects: 0, drawn: 0, casters: 0, milliseconds: 0, cullMilliseconds: 0 };
  return { ...counts, unculled: [], refusal: null, reasons: {}, busy: false };
}

/**
 * Makes every render of a scene skip the instances and meshes that its camera cannot see.
 * Between renders the scene is as you left it, so go on moving, hiding and picking things in it.
 */
export class SceneCuller {
  /** False leaves renders to three.js alone, with no levels of detail or draw distances. */
  enabled = true;
  /** False culls by the frustum alone, for comparison. */
  occlusion = true;
  /** False keeps the casters whose shadows fall only on hidden things, as lit fog needs. */
  shadowOcclusion = true;
  /** For debugging: renders draw only what this camera may see, whatever camera they are given. */
  frozenCamera: Camera | null = null;
  /** What the last render did. Renders within it, such as a mirror's, are not counted. */
  stats = noStats();

  readonly #scene: Scene;
  readonly #world: SceneWorld;
  readonly #maps = new TrimmedMaps();
  readonly #lists: Lists;
  readonly #disguise = new Disguise();
  readonly #staging: Staging;
  readonly #governors = new WeakMap<Camera, Governor>();
  /** The renders under way. A mirror starts one within another. */
  readonly #renders: { camera: Camera; veils: Veil[] }[] = [];
  #lastRender: Render | null = null;
  #unhook: (() => void) | null;
  #disposed = false;

  private constructor(scene: Scene, world: SceneWorld, tuning: Tuning) {
    this.#scene = scene;
    this.#world = world;
    this.#lists = new Lists(world, tuning, this.#maps);
    this.#staging = new Staging(this.#lists, this.#disguise);
    this.#unhook = this.#hook(scene);
    culledScenes.add(scene);
  }

  /** Starts culling `scene`. The page goes on meanwhile, and so may renders. */
  static async attach(scene: Scene, options: SceneCullerOptions = {}): Promise<SceneCuller> {
    if (!(scene as Partial<Scene> | null)?.isScene) refuse('scene is not a THREE.Scene');
    // React runs an effect twice, and disposes of the first culler as soon as that is ready.
    const before = attaching.get(scene)?.then(nextTask, nextTask);
    const attached = (async () => {
      if (before) await before;
      const { terrain, objects, brushes, up, maxMovers, ...tuning } = options;
      if (culledScenes.has(scene)) refuse('scene already has a SceneCuller: dispose of that first');
      const world = await SceneWorld.create(scene, { terrain, objects, brushes, up, maxMovers });
      return new SceneCuller(scene, world, tuning);
    })();
    attaching.set(scene, attached);
    try {
      return await attached;
    } finally {
      if (attaching.get(scene) === attached) attaching.delete(scene);
    }
  }

  /** Changes a terrain that was given as heights. One that was given as meshes follows them. */
  editTerrain(edit: TerrainEdit): void {
    this.#world.store.world.editTerrain(edit);
  }

  /**
   * Says that the whole scene has been moved by `shift`, to keep the camera near the origin. It is
   * needed only for `heights` and free `brushes`: meshes are seen to move.
   */
  shiftOrigin(shift: { x: number; y: number; z: number }): void {
    if (!Number.isFinite(shift.x + shift.y + shift.z))
      refuse('shift must have a finite x, y and z');
    this.#world.store.origin.position.add(shift);
  }

  /** Why the last render that had it in view did not cull a mesh, or why it hid nothing. Usually null. */
  explain(mesh: Object3D): string | null {
    return this.#world.reasonFor(mesh);
  }

  /** For debugging, between renders: what `stats.drawn` would have been without `occlusion`. */
  countInFrustum(): number {
    if (!this.#lastRender || this.#disposed) return 0;
    return this.#staging.countInFrustum(this.#world.survey(this.#lastRender));
  }

  /** Stops culling, and frees the culler's memory and GPU buffers. */
  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    culledScenes.delete(this.#scene);
    this.#disguise.remove();
    this.#maps.repairAll();
    this.#world.dispose();
    // An application that clears update ranges would clear the one that three.js is owed. That is put
    // back as the next render starts.
    if (!this.#world.tookRanges) this.#unhook?.();
  }

  #hook(scene: Scene): () => void {
    /* eslint-disable-next-line @typescript-eslint/unbound-method -- called on the scene below */
    const { onBeforeRender, onAfterRender } = scene;
    const before: Scene['onBeforeRender'] = (...values) => {
      onBeforeRender.apply(scene, values);
      if (!this.#disposed) {
        this.#begin(values[0], values[2]);
      } else if (this.#unhook) {
        this.#world.handBack();
        this.#unhook();
      }
    };
    const after: Scene['onAfterRender'] = (...values) => {
      this.#renders.pop();
      this.#disguise.remove();
      if (!this.#disposed) this.#disguise.veil(this.#renders.at(-1)?.veils ?? []);
      onAfterRender.apply(scene, values);
    };
    Object.assign(scene, { onBeforeRender: before, onAfterRender: after });
    return () => {
      if (scene.onBeforeRender === before) scene.onBeforeRender = onBeforeRender;
      if (scene.onAfterRender === after) scene.onAfterRender = onAfterRender;
      this.#unhook = null;
    };
  }

  #begin(renderer: WebGLRenderer, camera: Camera): void {
    const start = performance.now();
    const depth = this.#renders.push({ camera, veils: [] }) - 1;
    // A render that encloses this one has already walked the scene.
    this.#disguise.remove();
    this.#maps.repair(renderer);
    this.#world.beginRender();
    const stats = noStats();
    if (depth === 0) {
      this.stats = stats;
      // A render that throws never reaches onAfterRender.
      queueMicrotask(() => {
        this.#renders.length = 0;
        this.#disguise.remove();
      });
    }

    const scene = this.#scene;
    const webgl = 'isWebGLRenderer' in renderer;
    const castersOnly =
      !webgl &&
      Object.keys(scene.overrideMaterial ?? {}).some((key) =>
        /^isShadow(Pass|Node)Material$/.test(key),
      );
    const governor = this.#governorOf(camera);
    if (governor?.rests(camera)) stats.refusal = RESTING;
    if (!this.enabled || stats.refusal) {
      this.#world.handBack();
      return;
    }
    const frozen = depth === 0 ? this.frozenCamera : null;
    frozen?.updateMatrixWorld();
    const render = {
      renderer,
      scene,
      camera: frozen ?? camera,
      webgl,
      castersOnly,
      frozen: frozen !== null,
    };
    if (depth === 0) this.#lastRender = render;
    const spared = { calls: 0, batchedDraws: 0, instances: 0, triangles: 0 };
    try {
      const survey = this.#world.survey(render);
      const surveyed = performance.now();
      this.#lists.find(survey, {
        occlusion: this.occlusion,
        unseenShadows: this.shadowOcclusion && !frozen && depth === 0,
      });
      stats.cullMilliseconds = performance.now() - surveyed;

      // A caster has the level of detail that the camera sees it at.
      const viewer = castersOnly && depth > 0 ? this.#renders[depth - 1].camera : render.camera;
      const eye = new Vector3().setFromMatrixPosition(viewer.matrixWorld);
      const zoom = (viewer as Partial<PerspectiveCamera>).zoom ?? 1;
      this.#renders[depth].veils = this.#staging.stage(survey, { eye, zoom }, depth, stats, spared);
      this.#disguise.veil(this.#renders[depth].veils);
      this.#disguise.finish(scene);
      if (castersOnly && depth === 1) this.stats.casters += stats.drawn;
      Object.assign(stats, { unculled: survey.unculled, reasons: survey.reasons });
    } catch (error) {
      this.#disguise.remove();
      this.#world.handBack();
      if (!(error instanceof HulldownError)) throw error;
      stats.refusal = error.message;
    }
    stats.busy = this.#world.store.jobs.pending > 0;
    stats.milliseconds = performance.now() - start;
    if (!stats.busy) governor?.note(stats, spared);
  }

  /** Null where the application has asked for more than speed. */
  #governorOf(camera: Camera): Governor | null {
    if (!this.enabled || !this.occlusion || this.frozenCamera || this.#world.hasLevels) return null;
    let governor = this.#governors.get(camera);
    if (!governor) this.#governors.set(camera, (governor = new Governor()));
    return governor;
  }
}
