import {
  type Camera,
  type InstancedMesh,
  type PerspectiveCamera,
  type Scene,
  Vector3,
  VSMShadowMap,
  type WebGLRenderer,
} from 'three';
import { refuse } from '../error.js';
import { HulldownError, type TerrainEdit, type Tuning } from '../index.js';
import { canOcclude } from './appearance.js';
import type { Workspace } from './batch.js';
import { Disguise } from './disguise.js';
import { Lists } from './lists.js';
import type { SceneCullerOptions, Stats } from './options.js';
import { SceneWorld, type Survey } from './scene-world.js';

const culledScenes = new WeakSet<Scene>();

function noStats(): Stats {
  const times = { milliseconds: 0, cullMilliseconds: 0 };
  return { objects: 0, drawn: 0, casters: 0, ...times, unculled: [], refusal: null };
}

function countOf(meshes: readonly InstancedMesh[]): number {
  return meshes.reduce((sum, { count }) => sum + count, 0);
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
  /** What the last render did. Renders within it, such as a mirror's, are not counted. */
  stats = noStats();

  readonly #scene: Scene;
  readonly #world: SceneWorld;
  readonly #lists: Lists;
  readonly #disguise = new Disguise();
  readonly #space: Workspace;
  /** The cameras of the renders under way. A mirror starts one within another. */
  readonly #renders: Camera[] = [];
  #sharesShadowMaps = false;
  #detach: (() => void) | null;

  private constructor(scene: Scene, world: SceneWorld, tuning: Tuning) {
    this.#scene = scene;
    this.#world = world;
    this.#lists = new Lists(world, tuning);
    const most = Math.max(
      0,
      ...Array.from(world.batches.values(), ({ instances }) => instances.room),
    );
    this.#space = {
      listed: new Uint32Array(most),
      sorted: new Uint32Array(most),
      levels: new Uint8Array(most),
      squares: new Float32Array(most),
    };
    this.#detach = this.#hook(scene);
  }

  /** Starts culling `scene`. Add the instanced meshes to it first, with their matrices set. */
  static async attach(scene: Scene, options: SceneCullerOptions = {}): Promise<SceneCuller> {
    if (!(scene as Partial<Scene>).isScene) refuse('scene is not a THREE.Scene');
    const { terrain, objects, brushes, up, maxMovers, ...tuning } = options;
    const world = await SceneWorld.create(scene, { terrain, objects, brushes, up, maxMovers });
    if (culledScenes.has(scene)) refuse('scene already has a SceneCuller: dispose of that first');
    return new SceneCuller(scene, world, tuning);
  }

  /** Changes a terrain that was given as heights. One that was given as meshes follows them. */
  editTerrain(edit: TerrainEdit): void {
    this.#world.world.editTerrain(edit);
  }

  /** Stops culling, and frees the culler's memory and GPU buffers. */
  dispose(): void {
    this.#detach?.();
    this.#detach = null;
    this.#disguise.remove();
    this.#world.dispose();
  }

  #hook(scene: Scene): () => void {
    /* eslint-disable-next-line @typescript-eslint/unbound-method -- called on the scene below */
    const { onBeforeRender, onAfterRender } = scene;
    const before: Scene['onBeforeRender'] = (...values) => {
      onBeforeRender.apply(scene, values);
      if (this.#detach) this.#begin(values[0], values[2]);
    };
    const after: Scene['onAfterRender'] = (...values) => {
      this.#renders.pop();
      this.#disguise.remove();
      onAfterRender.apply(scene, values);
    };
    Object.assign(scene, { onBeforeRender: before, onAfterRender: after });
    culledScenes.add(scene);
    return () => {
      if (scene.onBeforeRender === before) scene.onBeforeRender = onBeforeRender;
      if (scene.onAfterRender === after) scene.onAfterRender = onAfterRender;
      culledScenes.delete(scene);
    };
  }

  #begin(renderer: WebGLRenderer, camera: Camera): void {
    const depth = this.#renders.push(camera) - 1;
    // A render that encloses this one has already walked the scene.
    this.#disguise.remove();
    // A mirror looks up its shadows in the maps that were drawn for the main camera.
    this.#sharesShadowMaps ||= camera !== this.#renders[0];
    const stats = noStats();
    if (depth === 0) {
      this.stats = stats;
      // A render that throws never reaches onAfterRender.
      queueMicrotask(() => {
        this.#renders.length = 0;
        this.#disguise.remove();
      });
    }
    if (!this.enabled) return;
    if (!('isWebGLRenderer' in renderer)) {
      stats.refusal = 'only WebGLRenderer is supported';
      return;
    }

    const start = performance.now();
    try {
      const survey = this.#world.survey(this.#scene, camera);
      const surveyed = performance.now();
      this.#lists.find(renderer, camera, survey, {
        occlusion: this.occlusion && !this.#seesThroughThings(renderer),
        unseenShadows: this.shadowOcclusion && !this.#sharesShadowMaps,
      });
      stats.cullMilliseconds = performance.now() - surveyed;
      this.#stage(renderer, camera, survey, depth, stats);
    } catch (error) {
      this.#disguise.remove();
      if (!(error instanceof HulldownError)) throw error;
      stats.refusal = error.message;
    }
    stats.milliseconds = performance.now() - start;
  }

  #seesThroughThings(renderer: WebGLRenderer): boolean {
    const override = this.#scene.overrideMaterial;
    return renderer.clippingPlanes.length > 0 || (override !== null && !canOcclude(override));
  }

  #stage(
    renderer: WebGLRenderer,
    camera: Camera,
    survey: Survey,
    depth: number,
    stats: Stats,
  ): void {
    const { seen, casters, hasShadows } = this.#lists;
    const from = {
      eye: new Vector3().setFromMatrixPosition(camera.matrixWorld),
      zoom: (camera as Partial<PerspectiveCamera>).zoom ?? 1,
    };
    for (const batch of survey.batches) {
      const { mesh, count } = batch.instances;
      const casts =
        mesh.castShadow || (mesh.receiveShadow && renderer.shadowMap.type === VSMShadowMap);
      const forCamera = batch.stage(2 * depth, seen, from, false, this.#space);
      const forShadows =
        hasShadows && casts ? batch.stage(2 * depth + 1, casters, from, true, this.#space) : [];
      this.#disguise.replace(mesh, forCamera, forShadows);
      stats.objects += count;
      stats.drawn += countOf(forCamera);
      stats.casters += countOf(forShadows);
    }
    survey.meshes.forEach((mesh, i) => {
      if (seen.has(survey.meshIds[i])) stats.drawn++;
      else this.#disguise.hide(mesh);
    });
    this.#disguise.finish(this.#scene);
    stats.objects += survey.meshes.length;
    stats.unculled = survey.unculled;
  }
}
