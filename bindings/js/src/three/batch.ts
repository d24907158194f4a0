import { Box3, type InstancedMesh, type Material, Matrix4, type Object3D } from 'three';
import { arrayOf, handBack, withhold } from './attributes.js';
import { hasCallbacks } from './depth-clears.js';
import { keyOf, PIECE_TRIANGLES, runsOf } from './faces.js';
import type { IdSet } from './id-set.js';
import { type Form, Instances, STEP } from './instances.js';
import type { Viewpoint, Workspace } from './levels.js';
import { BACK, FRONT, type Look } from './looks.js';
import { whyNoBrushes } from './meshes.js';
import type { ObjectOptions } from './options.js';
import { isAffine } from './origin.js';
import { why } from './reasons.js';
import { glslReadsIndex, hasGlsl } from './shaders.js';
import { isRigid, type Shape } from './shapes.js';
import { canBePacked, columnsOf, StandIn } from './stand-in.js';
import { Patience, type Store } from './store.js';
import type { Entry, Render, Setting, Survey } from './survey.js';

export function isInstanced(object: Object3D): object is InstancedMesh {
  return 'isInstancedMesh' in object;
}

/** So few are put in the world within the render that finds them. */
const FEW_INSTANCES = 512;
const FEW_TRIANGLES = 512;

/** Renders after which the few that have moved and stopped become static objects, and hide again. */
const SETTLING = 60;

/** The instances that are watched to tell whether a mesh which was given up has settled. */
const SAMPLES = 16;

/** How a survey went for a mesh. One that is followed may still have a reason to hide nothing. */
interface Outcome {
  followed: boolean;
  reason: string | null;
}

const left = (reason: string): Outcome => ({ followed: false, reason });

const bounds = new Box3();
const levelBounds = new Box3();

/** An InstancedMesh, and the stand-ins that draw the instances which a cull has listed. */
export class Batch implements Entry {
  reason: string | null = null;
  met = 0;
  /** In the last survey: whether three.js would draw it, and whether the world lists its instances. */
  inView = false;
  followed = false;
  instances: Instances | null = null;
  /** Whether it has kept update ranges from three.js. */
  tookRanges = false;

  readonly #store: Store;
  readonly #patience = new Patience();
  readonly #samples = new Float32Array(SAMPLES);
  readonly #sampledMatrix = new Matrix4();
  /** For each pass, one for each level. */
  readonly #standIns: (StandIn[] | undefined)[] = [];
  /** The vertices that the brushes were given for. */
  #brushShape: Shape | undefined;

  constructor(
    store: Store,
    readonly mesh: InstancedMesh,
    private readonly options: ObjectOptions | undefined,
  ) {
    this.#store = store;
  }

  get count(): number {
    return Math.min(this.mesh.count, this.mesh.instanceMatrix.count);
  }

  get triangles(): number {
    return this.#store.shapes.of(this.mesh.geometry, this.#store.render).triangles;
  }

  /** Whether the options change what is drawn, so that it needs stand-ins even when none is culled. */
  get hasLevels(): boolean {
    const { levels = [], drawDistance = Infinity } = this.options ?? {};
    return levels.length > 0 || drawDistance < Infinity;
  }

  prepare(): void {
    if (this.#whyUnculled()) return;
    const form = this.#formOf(this.#look());
    if (typeof form !== 'string') this.#adopt(form);
  }

  survey(survey: Survey, setting: Setting): void {
    const { mesh } = this;
    const unculled = setting.bundled ? why.bundled : this.#whyUnculled();
    const { followed, reason } = unculled ? left(unculled) : this.#follow(survey, setting);
    this.followed = followed;
    if (!survey.render.castersOnly) this.reason = survey.count(reason);

    if (!followed) survey.leave(mesh);
    if (!unculled && (followed || this.hasLevels)) survey.batches.push(this);
    else this.handBack();
  }

  release(): void {
    this.instances?.remove();
    this.instances = null;
    this.disposeStandIns();
  }

  disposeStandIns(): void {
    for (const standIn of this.#standIns.splice(0).flat()) standIn?.dispose();
  }

  /** Whether its instances may be drawn at other indices than their own, with these materials too. */
  mayBePacked(
    { renderer, scene, webgl }: Render,
    shadowMaterials: (Material | undefined)[],
  ): boolean {
    if (this.hasLevels) return true;
    // Motion vectors compare each index with the same one a frame before.
    const outputs = (renderer as { getMRT?(): { has(name: string): boolean } | null }).getMRT?.();
    if (outputs?.has('velocity')) return false;
    const materials = [
      this.inView ? [this.mesh.material, scene.overrideMaterial] : [],
      shadowMaterials,
    ];
    return materials.flat(2).every((material) => {
      if (!material) return true;
      if (this.#store.looks.nodesOf(material).readIndex) return false;
      return !(webgl && hasGlsl(material) && glslReadsIndex(material, renderer));
    });
  }

  /** Leaves in `space` the instances that are in `set`, or all if they are not followed. */
  list(set: IdSet, space: Workspace): number {
    const { count } = this;
    space.reserve(count);
    if (this.followed && this.instances) return this.instances.list(set, space.listed);
    for (let i = 0; i < count; i++) space.listed[i] = i;
    return count;
  }

  /**
   * Meshes that draw the `count` instances that `list` has left. Each `pass` has its own, so that they
   * can be drawn in one frame. Only the camera's list has had the draw distance applied.
   */
  pack(
    pass: number,
    count: number,
    from: Viewpoint,
    forShadows: boolean,
    space: Workspace,
  ): InstancedMesh[] {
    const { mesh } = this;
    const { levels = [], drawDistance = Infinity } = this.options ?? {};
    const instances = this.followed ? this.instances : null;
    const limit = forShadows || !instances?.kind ? drawDistance : Infinity;
    let lists: Uint32Array[] = [space.listed.subarray(0, count)];
    if (levels.length > 0 || limit < Infinity) {
      const array = instances?.origins ?? mesh.instanceMatrix.array.subarray(12);
      const origins = { array, stride: instances ? 3 : 16, matrix: mesh.matrixWorld };
      lists = space.sortByLevel(count, origins, from, levels, limit);
    }
    const standIns = (this.#standIns[pass] ??= [mesh, ...levels].map(() => new StandIn(mesh)));
    return [mesh, ...levels].flatMap(({ geometry, material }, level) => {
      if (lists[level].length === 0) return [];
      const standIn = standIns[level].show(lists[level], geometry, this.#store.render);
      standIn.material = material ?? mesh.material;
      // The mesh's sphere knows nothing of its levels.
      if (levels.length > 0) standIn.frustumCulled = false;
      return [standIn];
    });
  }

  /** Call one of these two in each render, after any `pack`. */
  withhold(): void {
    for (const { geometry } of [this.mesh, ...(this.options?.levels ?? [])]) {
      for (const column of columnsOf(this.mesh, geometry))
        if (withhold(column)) this.tookRanges = true;
    }
  }

  handBack(): void {
    columnsOf(this.mesh, this.mesh.geometry).forEach(handBack);
  }

  /** Why it can have no stand-ins, if so. */
  #whyUnculled(): string | null {
    const { mesh, options } = this;
    if (!isRigid(mesh)) return why.deformed;
    if (!options && !mesh.frustumCulled) return why.askedNot;
    if (!options && hasCallbacks(mesh)) return why.callback;
    const { instanceMatrix, instanceColor, geometry } = mesh;
    const readable =
      arrayOf(instanceMatrix) instanceof Float32Array && (!instanceColor || arrayOf(instanceColor));
    const measurable = geometry.boundingSphere ?? arrayOf(geometry.attributes.position);
    if (!readable || !measurable) return why.unreadable;
    return canBePacked(geometry) ? null : why.interleaved;
  }

  #look(): Look {
    const { mesh, options } = this;
    const { looks } = this.#store;
    if (!options?.levels) return looks.of(mesh.material);
    return looks.of([mesh.material, ...options.levels.map(({ material }) => material)].flat());
  }

  /** What each instance should be in the world, or why it cannot be there. Its bounds are borrowed. */
  #formOf(look: Look): Form | string {
    const { mesh, options } = this;
    const { shapes, looks, render } = this.#store;
    const { levels = [], margin, brushes, drawDistance } = options ?? {};
    if (!isAffine(mesh.matrixWorld.elements)) return why.notAffine;
    const shadowMaterials = mesh.castShadow
      ? [mesh.customDepthMaterial, mesh.customDistanceMaterial]
      : [];
    const moves =
      look.moves || shadowMaterials.some((material) => material && looks.of(material).moves);
    bounds.makeEmpty();
    for (const { geometry } of [mesh, ...levels]) {
      const unbounded = shapes.of(geometry, render).reach(render, moves, margin, levelBounds);
      if (unbounded) return unbounded;
      bounds.union(levelBounds);
    }

    const shape = shapes.of(mesh.geometry, render);
    const form: Form = {
      bounds,
      shape,
      runs: [],
      brushes: undefined,
      key: '',
      whyNotHiding: null,
      mobile: brushes !== undefined,
      drawDistance: drawDistance === Infinity ? undefined : drawDistance,
    };
    if (options && brushes && brushes !== 'fit') {
      this.#brushShape ??= shape;
      form.whyNotHiding = shape === this.#brushShape ? whyNoBrushes(look, options) : why.reshaped;
      if (!form.whyNotHiding) Object.assign(form, { brushes, key: 'brushes' });
    } else if (levels.length > 0 || margin) {
      form.whyNotHiding = look.whyNotHiding ?? why.changesShape;
    } else if (shape.triangles > 4 * PIECE_TRIANGLES && !brushes) {
      form.whyNotHiding = why.tooFine;
    } else {
      form.runs = runsOf(mesh, looks);
      form.key = keyOf(form.runs);
      if (!form.key) form.whyNotHiding = look.whyNotHiding;
    }
    return form;
  }

  #follow(survey: Survey, setting: Setting): Outcome {
    const { mesh } = this;
    const { render } = this.#store;
    const look = this.#look();
    this.inView = survey.frusta.mayDraw(mesh) || Boolean(this.options?.levels?.length);
    const form = this.#formOf(look);
    if (typeof form === 'string') return left(form);

    if (this.instances && this.#isOutOfDate(this.instances, form)) this.#giveUp();
    const { instances: old } = this;
    if (old?.failure === null && old.hasMovers && form.key && this.count <= FEW_INSTANCES) {
      if (render - old.lastChange > SETTLING && !form.mobile) this.#giveUp(false);
    }
    if (!this.instances) {
      if (this.#isRestless()) this.#patience.hasChanged(render);
      if (!this.#patience.isOver(render))
        return left(this.reason?.startsWith(why.refused('')) ? this.reason : why.restless);
    }
    const instances = this.instances ?? this.#adopt(form);
    if (instances.failure === null) instances.follow(this.inView);
    const { failure } = instances;
    if (failure && failure !== why.adding) this.#giveUp();
    if (failure) return left(failure);

    if (survey.render.castersOnly) return { followed: true, reason: null };
    const sides = Array.isArray(mesh.material) ? FRONT | BACK : look.sides;
    const hides = instances.form.key !== '';
    // A kind that is switched off is not listed either.
    const unculled =
      survey.whyNotHidden(mesh, look, setting, this.options?.margin) ??
      (hides && this.inView ? survey.whyNotHiding(mesh, sides, setting) : null);
    if (unculled) return left(unculled);
    if (this.inView) survey.kinds.push(instances.kind);
    survey.unknownReceivers ||= mesh.receiveShadow && instances.odd.size > 0;
    return { followed: true, reason: form.whyNotHiding ?? (hides ? null : why.unsettled) };
  }

  #isOutOfDate({ form: built }: Instances, form: Form): boolean {
    if (!built.bounds.equals(form.bounds)) return true;
    // Many instances are not built again only to make them hide.
    if (!built.key && this.count > STEP) return false;
    return built.key !== form.key || (form.key !== '' && built.shape !== form.shape);
  }

  #adopt(form: Form): Instances {
    const instances = new Instances(this.#store, this.mesh, {
      ...form,
      bounds: form.bounds.clone(),
    });
    const job = instances.build();
    const few =
      this.count <= FEW_INSTANCES &&
      (form.runs.length === 0 || form.shape.triangles <= FEW_TRIANGLES);
    if (few && this.#store.render > 0) while (!job.next().done);
    else this.#store.jobs.add(job);
    return (this.instances = instances);
  }

  #giveUp(wait = true): void {
    this.instances?.remove();
    this.instances = null;
    this.#isRestless();
    if (wait) this.#patience.wasTakenOut(this.#store.render);
  }

  /** Whether the mesh, or several of a few instances, have moved since the last call. */
  #isRestless(): boolean {
    const { instanceMatrix, matrixWorld } = this.mesh;
    const first = this.met === 0;
    let changed = this.#sampledMatrix.equals(matrixWorld) ? 0 : SAMPLES;
    this.#sampledMatrix.copy(matrixWorld);
    for (let i = 0; i < SAMPLES; i++) {
      const at = 16 * Math.floor((i * this.count) / SAMPLES);
      let sum = 0;
      for (let k = 0; k < 15; k++) sum += instanceMatrix.array[at + k];
      changed += +!Object.is(Math.fround(sum), this.#samples[i]);
      this.#samples[i] = sum;
    }
    return changed > 1 && !first && this.count > FEW_INSTANCES;
  }
}
