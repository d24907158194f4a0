// A BatchedMesh. Its instances are culled and hide as ordinary meshes do.
import { BatchedMesh, Box3, type DataTexture, Matrix4 } from 'three';
import { hasCallbacks } from './depth-clears.js';
import type { Look } from './looks.js';
import { Occluder, type Occluders } from './occluders.js';
import type { ObjectOptions } from './options.js';
import { determinantOf, isAffine } from './origin.js';
import { why } from './reasons.js';
import { isRigid, type Shape } from './shapes.js';
import type { SharedModels, Store } from './store.js';
import type { Entry, Setting, Survey } from './survey.js';

interface Range {
  start: number;
  count: number;
}

interface Instance {
  active: boolean;
  visible: boolean;
  geometryIndex: number;
}

/** No public call lists the instances. These are the fields of r170 on, of r166 on, and of older. */
interface Innards {
  _matricesTexture?: DataTexture | null;
  _instanceInfo?: Instance[];
  _geometryInfo?: Range[];
  _drawInfo?: Instance[];
  _drawRanges?: Range[];
  _active?: boolean[];
  _visibility?: boolean[];
}

function contentsOf(
  mesh: BatchedMesh,
): { instances: Instance[]; ranges: Range[]; matrices: ArrayLike<number> } | null {
  const innards = mesh as Innards;
  const instances =
    innards._instanceInfo ??
    innards._drawInfo ??
    innards._active?.map((active, i) => ({
      active,
      visible: innards._visibility?.[i] === true,
      geometryIndex: i,
    }));
  const ranges = innards._geometryInfo ?? innards._drawRanges;
  const matrices = innards._matricesTexture?.image.data as ArrayLike<number> | undefined;
  return instances && ranges && matrices ? { instances, ranges, matrices } : null;
}

/** One of the mesh's geometries. */
interface Part extends Range {
  box: Box3;
  /** Null if it hides nothing. */
  models: SharedModels | null;
}

const matrix = new Matrix4();

export class Batched implements Entry {
  reason: string | null = null;
  met = 0;
  /** The instances that the last survey entered. Their boxes follow each other from `firstBox`. */
  readonly instances: number[] = [];
  readonly triangles: number[] = [];
  firstBox = 0;

  readonly #occluders: (Occluder | undefined)[] = [];
  #parts: (Part | undefined)[] = [];
  #made: { shape: Shape; sides: number } | null = null;

  constructor(
    private readonly store: Store,
    private readonly occluders: Occluders,
    readonly mesh: BatchedMesh,
    private readonly options: ObjectOptions | undefined,
  ) {}

  prepare(): void {
    const look = this.store.looks.of(this.mesh.material);
    if (!this.#whyUnculled(look)) this.#eachInstance(look, true, () => undefined);
  }

  survey(survey: Survey, setting: Setting): void {
    this.reason = survey.count(this.#enter(survey, setting));
  }

  release(): void {
    for (const occluder of this.#occluders) if (occluder) this.occluders.withdraw(occluder);
  }

  #whyUnculled(look: Look): string | null {
    const { mesh, store, options } = this;
    if (!isRigid(mesh) || !isAffine(mesh.matrixWorld.elements)) return why.deformed;
    if (hasCallbacks(mesh, BatchedMesh.prototype)) return why.callback;
    if (look.moves && options?.margin === undefined) return why.unbounded;
    return store.shapes.of(mesh.geometry, store.render).isReadable ? null : why.unreadable;
  }

  #enter(survey: Survey, setting: Setting): string | null {
    const { mesh, options, instances, triangles } = this;
    const look = this.store.looks.of(mesh.material);
    const unculled =
      this.#whyUnculled(look) ?? survey.whyNotHidden(mesh, look, setting, options?.margin);
    if (!unculled && !survey.frusta.mayDraw(mesh)) return null;

    const notHiding = look.whyNotHiding ?? survey.whyNotHiding(mesh, look.sides, setting);
    instances.length = triangles.length = 0;
    this.firstBox = survey.boxes.count;
    const enter = (index: number, part: Part, inWorld: boolean): void => {
      const box = survey.boxes.add(part.box, matrix);
      instances.push(index);
      triangles.push(part.count / 3);
      if (mesh.receiveShadow && !inWorld) survey.receivers.push(box);
    };
    if (unculled ?? !this.#eachInstance(look, !notHiding, enter)) {
      survey.leave(mesh);
      return unculled ?? why.notAffine;
    }
    survey.batched.push(this);
    return notHiding;
  }

  /** Offers each drawn instance as an occluder if they `hide`, and visits it with `matrix` set. */
  #eachInstance(
    look: Look,
    hide: boolean,
    visit: (index: number, part: Part, inWorld: boolean) => void,
  ): boolean {
    const { mesh, store, occluders } = this;
    const contents = contentsOf(mesh);
    if (!contents) return false;
    const shape = store.shapes.of(mesh.geometry, store.render);
    const sides = this.options?.margin || Array.isArray(mesh.material) ? 0 : look.hidingSides;
    if (this.#made?.shape !== shape || this.#made.sides !== sides) this.#parts = [];
    this.#made = { shape, sides };

    const { instances, ranges, matrices } = contents;
    for (let i = 0; i < instances.length; i++) {
      const { active, visible, geometryIndex } = instances[i];
      if (!active || !visible) continue;
      if (!isAffine(matrices, 16 * i)) {
        if (matrices[16 * i + 15] === 0) continue;
        return false;
      }
      matrix.fromArray(matrices, 16 * i).premultiply(mesh.matrixWorld);
      const part = this.#partOf(geometryIndex, ranges[geometryIndex], shape, sides);
      // three.js does not swap the fronts and backs of a mirrored instance.
      const models = hide && determinantOf(matrices, 16 * i) > 0 ? part.models : null;
      const inWorld =
        models !== null &&
        !occluders.offer((this.#occluders[i] ??= new Occluder(null)), models, matrix);
      visit(i, part, inWorld);
    }
    return true;
  }

  #partOf(index: number, { start, count }: Range, shape: Shape, sides: number): Part {
    const known = this.#parts[index];
    if (known?.start === start && known.count === count) return known;
    const box = new Box3();
    this.mesh.getBoundingBoxAt(index, box);
    box.expandByScalar(this.options?.margin ?? 0);
    const models = sides
      ? this.occluders.surfacesOf(shape, [{ start, end: start + count, sides }], matrix)
      : null;
    return (this.#parts[index] = { start, count, box, models });
  }
}

/** Keeps some instances from the camera, and not from shadow maps, for the length of one render. */
export class Veil {
  #drawing = false;

  constructor(
    private readonly mesh: BatchedMesh,
    private readonly hidden: readonly number[],
  ) {}

  /** A render within this one takes the veil off, which may be in the middle of the mesh's draw. */
  putOn(): void {
    const { mesh } = this;
    mesh.onBeforeRender = (...values) => {
      // Older releases come this way for shadow maps too, with no scene.
      this.#drawing = Boolean(values[1]);
      if (this.#drawing) this.#show(false);
      BatchedMesh.prototype.onBeforeRender.apply(mesh, values);
    };
    mesh.onAfterRender = (...values) => {
      BatchedMesh.prototype.onAfterRender.apply(mesh, values);
      this.#drawing = false;
      this.#show(true);
    };
    if (this.#drawing) this.#show(false);
  }

  takeOff(): void {
    const mesh: Partial<BatchedMesh> = this.mesh;
    delete mesh.onAfterRender;
    delete mesh.onBeforeRender;
    if (this.#drawing) this.#show(true);
  }

  #show(visible: boolean): void {
    for (const index of this.hidden) this.mesh.setVisibleAt(index, visible);
  }
}
