// Ground that was given as heights. They hide only while the meshes that draw them are drawn.
import { type Mesh, type Object3D, type Scene, Vector3 } from 'three';
import type { Terrain, Up } from '../index.js';
import { pointsOf } from './attributes.js';
import type { Ground } from './ground.js';
import { FRONT, type Look } from './looks.js';
import type { Heights } from './options.js';
import { why } from './reasons.js';
import type { Store } from './store.js';
import type { Setting, Survey } from './survey.js';

/** A mesh that is narrower than this part of the terrain is not taken for a chunk of it. */
const LEAST_WIDTH = 1 / 64;

/** A mesh lies on the heights if most of so many vertices are within this part of their range. */
const SAMPLES = 16;
const NEAR = 0.05;

/** Whether `object` is `root`, or is in it. */
export function isIn(object: Object3D | null, root: Object3D): boolean {
  while (object && object !== root) object = object.parent;
  return object !== null;
}

/** A level of detail that is not chosen leaves no gap, so its LOD is what must be drawn. */
function ownerOf(mesh: Mesh): Object3D {
  for (let object = mesh.parent; object; object = object.parent)
    if ('isLOD' in object) return object;
  return mesh;
}

/**
 * Without `terrain.mesh`, every mesh that might be the ground must be drawn: each wide and opaque one
 * that lies on the heights, or that a shader may put there.
 */
export class GivenHeights implements Ground {
  readonly terrain: Terrain;
  readonly #named: Object3D | undefined;
  readonly #axes: number[];
  readonly #verdicts = new WeakMap<Mesh, boolean>();
  /** Those that must be drawn, each with the last survey in which it was. */
  readonly #owners = new Map<Object3D, Survey | null>();
  /** How many have left the scene, less how many have come since. */
  #missing = 0;
  #range: number | undefined;
  #store: Store | undefined;

  constructor(
    { mesh, ...terrain }: Heights,
    up: Up,
    private readonly scene: Scene,
  ) {
    this.terrain = terrain;
    this.#named = mesh;
    this.#axes = up === 'y' ? [0, 2, 1] : [0, 1, 2];
  }

  /** Call it before `draws`. */
  use(store: Store): void {
    this.#store = store;
  }

  draws(mesh: Mesh): boolean {
    let verdict = this.#verdicts.get(mesh);
    if (verdict === undefined && this.#store) {
      verdict = this.#named ? isIn(mesh, this.#named) : this.#mayBeGround(this.#store, mesh);
      this.#verdicts.set(mesh, verdict);
      if (verdict) this.#missing = Math.max(this.#missing - 1, 0);
      if (verdict) this.#owners.set(ownerOf(mesh), null);
    }
    return verdict === true;
  }

  meet({ looks }: Store, mesh: Mesh, survey: Survey, setting: Setting): boolean {
    const owner = ownerOf(mesh);
    if (!this.#owners.has(owner)) this.#missing = Math.max(this.#missing - 1, 0);
    const look = looks.of(mesh.material);
    // Whatever an override draws, it is not where a shader puts the ground.
    const overridden = look.moves && this.scene.overrideMaterial !== null;
    const reason = overridden ? why.override : this.#covers(look) ? null : why.seeThrough;
    const inView = survey.frusta.mayDraw(mesh);
    const drawn = !survey.count(
      reason ?? (inView ? survey.whyNotHiding(mesh, look.sides, setting) : null),
    );
    this.#owners.set(owner, drawn ? survey : null);
    return false;
  }

  finish(_: Store, survey: Survey): boolean {
    let allDrawn = true;
    for (const [owner, last] of this.#owners) {
      if (last === survey) continue;
      if (isIn(owner, this.scene)) {
        allDrawn = false;
      } else {
        this.#owners.delete(owner);
        // What is named may swap its chunks as it likes.
        if (!this.#named) this.#missing++;
      }
    }
    const hides = allDrawn && this.#owners.size > 0 && this.#missing === 0;
    if (!hides) survey.count(this.#named ? why.groundNotDrawn : why.groundUnknown);
    return hides;
  }

  #covers({ solid, cutOut, sides }: Look): boolean {
    return solid && (sides & FRONT) !== 0 && (!cutOut || this.terrain.holes !== undefined);
  }

  #cell(axis: number): number {
    const { cell } = this.terrain;
    return typeof cell === 'number' ? cell : cell[axis];
  }

  #mayBeGround({ looks, shapes, render, origin }: Store, mesh: Mesh): boolean {
    if (!mesh.geometry.hasAttribute('position')) return false;
    const look = looks.of(mesh.material);
    if (look.moves && !mesh.frustumCulled) return this.#covers(look);
    if ('isInstancedMesh' in mesh || 'isBatchedMesh' in mesh) return false;

    const shape = shapes.of(mesh.geometry, render);
    const size = shape.box?.clone().applyMatrix4(mesh.matrixWorld).getSize(new Vector3());
    const least =
      LEAST_WIDTH *
      Math.min(this.#cell(0) * this.terrain.columns, this.#cell(1) * this.terrain.rows);
    const [across, along, high] = this.#axes.map((axis) => size?.getComponent(axis) ?? 0);
    if (Math.min(across, along) < least) return false;
    // What a shader raises is flat until then.
    if (look.moves && high < Math.min(across, along) / 4) return this.#covers(look);

    const points = pointsOf(shape.position);
    const point = new Vector3();
    let votes = 0;
    for (let i = 0; points && i < SAMPLES; i++) {
      const vertex = Math.floor(points.count * ((i * 0.618034) % 1));
      point.fromArray(points.array, points.offset + points.stride * vertex);
      votes += this.#voteOf(point.applyMatrix4(mesh.matrixWorld).sub(origin.position));
    }
    return votes > 0;
  }

  /** 1 for a point near the ground, 0 for one off its edge, and -3 for any other. */
  #voteOf(point: Vector3): number {
    const { heights, columns, rows, origin = [0, 0, 0], heightScale = 1, flipRows } = this.terrain;
    const [x, y, z] = this.#axes.map((axis) => point.getComponent(axis) - origin[axis]);
    const [u, v] = [x / this.#cell(0), y / this.#cell(1)];
    if (!(u > -0.5 && v > -0.5 && u < columns - 0.5 && v < rows - 0.5)) return 0;
    const round = (value: number, count: number): number[] =>
      [Math.floor(value), Math.ceil(value)].map((whole) => Math.min(Math.max(whole, 0), count - 1));
    const corners = round(v, rows).flatMap((row) =>
      round(u, columns).map(
        (column) => heightScale * heights[(flipRows ? rows - 1 - row : row) * columns + column],
      ),
    );
    const slack = NEAR * heightScale * (this.#range ??= rangeOf(heights)) + 0.01;
    return z < Math.min(...corners) - slack || z > Math.max(...corners) + slack ? -3 : 1;
  }
}

/** Of about a thousand of them. */
function rangeOf(heights: ArrayLike<number>): number {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < heights.length; i += Math.ceil(heights.length / 1021)) {
    if (heights[i] < least) least = heights[i];
    if (heights[i] > most) most = heights[i];
  }
  return Math.max(most - least, 0);
}
