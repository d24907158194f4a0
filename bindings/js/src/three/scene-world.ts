import type { Camera, Light, LOD, Mesh, Object3D, Scene } from 'three';
import { refuse } from '../error.js';
import { type Kind, type Terrain, World } from '../index.js';
import { everyMaterial, extentOf, hides } from './appearance.js';
import { Batch } from './batch.js';
import { Ground } from './ground.js';
import { canBeAdopted, type InstancedOptions, isInstanced } from './instances.js';
import { Meshes, type Modelled } from './meshes.js';
import { checkOptions, modelsOf } from './models.js';
import type { ObjectOptions, SceneCullerOptions } from './options.js';

/** What one camera's render is about to draw. */
export interface Survey {
  batches: Set<Batch>;
  /** Ordinary meshes, and their ids in the same order. */
  meshes: Mesh[];
  meshIds: number[];
  lights: Light[];
  unculled: Object3D[];
  /** Whether something that the world does not hold takes shadows. */
  unknownReceivers: boolean;
  terrainHides: boolean;
}

export type Contents = Pick<
  SceneCullerOptions,
  'terrain' | 'objects' | 'brushes' | 'up' | 'maxMovers'
>;

/** Each batch has a kind, and one more is for ordinary meshes. */
const MOST_BATCHES = 4095;

/** The layers of a kind that is drawn, and of one that is not and so must hide nothing. */
export const DRAWN = 1;
const NOT_DRAWN = 2;

function isMesh(object: Object3D): object is Mesh {
  return 'isMesh' in object;
}

/** The instanced meshes that are listed in `objects`, and all others of the scene that allow it. */
function findInstanced(scene: Scene, objects: readonly ObjectOptions[]): InstancedOptions[] {
  const found = objects.filter((options): options is InstancedOptions => isInstanced(options.mesh));
  for (const options of found) {
    if (canBeAdopted(options)) continue;
    const label = `objects[${objects.indexOf(options)}]`;
    refuse(`${label}.mesh has morphs, or instanced attributes that are interleaved or repeated`);
  }
  const listed = new Set<Object3D>(found.map(({ mesh }) => mesh));
  scene.traverse((mesh) => {
    if (!isInstanced(mesh) || listed.has(mesh) || !mesh.frustumCulled) return;
    if (canBeAdopted({ mesh })) found.push({ mesh });
  });
  return found.slice(0, MOST_BATCHES);
}

/** A world that mirrors a scene. */
export class SceneWorld {
  private constructor(
    readonly world: World,
    readonly batches: ReadonlyMap<Object3D, Batch>,
    /** Every id is below this. */
    readonly idLimit: number,
    readonly ground: Ground,
    private readonly meshes: Meshes,
  ) {}

  static async create(scene: Scene, contents: Contents): Promise<SceneWorld> {
    const { terrain, objects = [], brushes, up = 'y', maxMovers = 65536 } = contents;
    objects.forEach((options, i) => {
      checkOptions(`objects[${i}]`, options);
    });
    if (new Set(objects.map(({ mesh }) => mesh)).size < objects.length) {
      refuse('objects lists one mesh twice');
    }
    scene.updateMatrixWorld();
    const ground = new Ground(terrain, up);
    const heights = ground.meshes.size > 0 ? ground.read() : (terrain as Terrain | undefined);

    const instanced = findInstanced(scene, objects);
    const batches = new Map<Object3D, Batch>();
    let firstId = 0;
    for (const options of instanced) {
      const batch = new Batch(options, firstId, batches.size);
      batches.set(options.mesh, batch);
      firstId += batch.instances.room;
    }
    const ordinary = objects.filter(({ mesh }) => !isInstanced(mesh));
    const modelled = new Map<Mesh, Modelled>(
      ordinary.map(({ mesh, margin = 0 }, i) => [
        mesh,
        { model: batches.size + i, margin, extent: extentOf(mesh.geometry) },
      ]),
    );

    const world = await World.create({
      up,
      terrain: heights,
      brushes,
      objects: Array.from(batches.values(), ({ instances }) => instances.objects()),
      models: await modelsOf([...instanced, ...ordinary]),
      capacity: { movers: maxMovers },
    });
    const meshes = new Meshes(world, modelled, { firstId, room: maxMovers, kind: batches.size });
    return new SceneWorld(world, batches, firstId + maxMovers, ground, meshes);
  }

  /** Walks the scene as the renderer is about to, and brings the world up to date with it. */
  survey(scene: Scene, camera: Camera): Survey {
    const survey: Survey = {
      batches: new Set(),
      meshes: [],
      meshIds: [],
      lights: [],
      unculled: [],
      unknownReceivers: false,
      terrainHides: false,
    };
    const groundAgrees = this.ground.follow(this.world);
    let groundDrawn = 0;
    scene.traverseVisible((object) => {
      if (!object.layers.test(camera.layers)) return;
      if ('isLight' in object) {
        survey.lights.push(object as Light);
      } else if ('isLOD' in object) {
        if ((object as LOD).autoUpdate) (object as LOD).update(camera);
      } else if (!isMesh(object)) {
        survey.unknownReceivers ||= 'material' in object && object.receiveShadow;
      } else if (groundAgrees && this.ground.meshes.has(object)) {
        if (everyMaterial(object.material, hides)) groundDrawn++;
      } else if (!this.#follow(object, survey)) {
        survey.unculled.push(object);
        survey.unknownReceivers ||= object.receiveShadow;
      }
    });
    this.meshes.endSurvey();
    survey.terrainHides = groundAgrees && groundDrawn === this.ground.meshes.size;
    return survey;
  }

  /** The rules for a view that draws what a survey found. */
  kinds(survey: Survey): Kind[] {
    return Array.from(this.batches.values(), (batch) => {
      const { brushes, drawDistance } = batch.options;
      // Without brushes it can stay, which spares the view a change of settings.
      const layers = brushes && !survey.batches.has(batch) ? NOT_DRAWN : DRAWN;
      return { layers, drawDistance: drawDistance === Infinity ? undefined : drawDistance };
    });
  }

  dispose(): void {
    for (const batch of this.batches.values()) batch.dispose();
    this.world.dispose();
  }

  #follow(mesh: Mesh, survey: Survey): boolean {
    if (isInstanced(mesh)) {
      const batch = this.batches.get(mesh);
      if (!batch?.looksRight || !batch.instances.follow(this.world)) return false;
      survey.batches.add(batch);
      return true;
    }
    const id = this.meshes.follow(mesh);
    if (id === null) return false;
    survey.meshes.push(mesh);
    survey.meshIds.push(id);
    return true;
  }
}
