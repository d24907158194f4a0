import { Box3, Matrix4, type Mesh, Object3D } from 'three';
import { HulldownError, type Mover, type World } from '../index.js';
import {
  boxOf,
  canBeHidden,
  canOcclude,
  everyMaterial,
  type Extent,
  extentOf,
  isRigid,
} from './appearance.js';

/** A mesh that was given options, and so has a model. */
export interface Modelled {
  model: number;
  margin: number;
  /** The vertices that the model was made from. */
  extent: Extent;
}

interface Tracked {
  id: number;
  /** Null if the world has refused it. */
  mover: Mover | null;
  matrix: Matrix4;
  extent: Extent;
  /** The model that it is an instance of. Without one it is a box. */
  model: number | undefined;
  /** The last survey that met it. */
  survey: number;
}

const box = new Box3();

/** Keeps a mover for each ordinary mesh that is being drawn. */
export class Meshes {
  readonly #world: World;
  readonly #modelled: ReadonlyMap<Mesh, Modelled>;
  readonly #kind: number;
  readonly #tracked = new Map<Mesh, Tracked>();
  readonly #freeIds: number[] = [];
  readonly #endId: number;
  #nextId: number;
  #survey = 0;

  constructor(
    world: World,
    modelled: ReadonlyMap<Mesh, Modelled>,
    place: { firstId: number; room: number; kind: number },
  ) {
    this.#world = world;
    this.#modelled = modelled;
    this.#kind = place.kind;
    this.#nextId = place.firstId;
    this.#endId = place.firstId + place.room;
  }

  /** Brings a mesh's mover up to date, and gives its id. Null leaves the mesh to three.js. */
  follow(mesh: Mesh): number | null {
    const modelled = this.#modelled.get(mesh);
    // A mesh with a callback of its own may move itself, or do other work, as it is drawn.
    const plain = mesh.frustumCulled && mesh.onBeforeRender === Object3D.prototype.onBeforeRender;
    if (!(plain || modelled) || !isRigid(mesh) || !everyMaterial(mesh.material, canBeHidden)) {
      return null;
    }

    const extent = extentOf(mesh.geometry);
    const model =
      modelled?.extent === extent && canOcclude(mesh.material) ? modelled.model : undefined;
    let tracked = this.#tracked.get(mesh);
    if (!tracked) {
      const id = this.#freeIds.pop() ?? (this.#nextId < this.#endId ? this.#nextId++ : null);
      if (id === null) return null;
      tracked = {
        id,
        mover: null,
        matrix: new Matrix4().multiplyScalar(NaN),
        extent,
        model,
        survey: 0,
      };
      this.#tracked.set(mesh, tracked);
    }
    tracked.survey = this.#survey;
    if (
      tracked.extent !== extent ||
      tracked.model !== model ||
      !tracked.matrix.equals(mesh.matrixWorld)
    ) {
      if (tracked.model !== model) this.#lift(tracked);
      Object.assign(tracked, { extent, model }).matrix.copy(mesh.matrixWorld);
      this.#place(tracked, modelled?.margin ?? 0);
    }
    return tracked.mover ? tracked.id : null;
  }

  /** Drops the meshes that `follow` has not met since the last call. */
  endSurvey(): void {
    for (const [mesh, tracked] of this.#tracked) {
      if (tracked.survey === this.#survey) continue;
      this.#lift(tracked);
      this.#freeIds.push(tracked.id);
      this.#tracked.delete(mesh);
    }
    this.#survey++;
  }

  #lift(tracked: Tracked): void {
    tracked.mover?.dispose();
    tracked.mover = null;
  }

  #place(tracked: Tracked, margin: number): void {
    const { id, mover, model, matrix } = tracked;
    const kind = this.#kind;
    try {
      if (model === undefined) {
        const bounds = boxOf(
          box.copy(tracked.extent.box).expandByScalar(margin).applyMatrix4(matrix),
        );
        if (mover) mover.setBounds(bounds);
        else tracked.mover = this.#world.addMover({ id, kind, bounds });
      } else if (mover) {
        mover.setMatrix(matrix.elements);
      } else {
        tracked.mover = this.#world.addMover({ id, kind, model, matrix: matrix.elements });
      }
    } catch (error) {
      if (!(error instanceof HulldownError)) throw error;
      this.#lift(tracked);
    }
  }
}
