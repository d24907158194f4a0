// Ground that was given as meshes, and that the library holds as heights.
import type { Matrix4, Mesh, Object3D } from 'three';
import type { Diagonal, Terrain, Up } from '../index.js';
import { type Attribute, bufferOf, changedRanges, eachChange, pointsOf } from './attributes.js';
import { hasCallbacks } from './depth-clears.js';
import { keyOf, runsOf, trianglesOf } from './faces.js';
import { Heightmap, type Patch, Rectangle } from './heightmap.js';
import type { Job } from './jobs.js';
import type { Looks } from './looks.js';
import type { Anchor } from './origin.js';
import { why } from './reasons.js';
import { isRigid, type Shapes } from './shapes.js';
import { Patience, refusalOf, type Store } from './store.js';
import type { Setting, Survey } from './survey.js';

/** Keeps a world's terrain the same as what is drawn. */
export interface Ground {
  /** What to build the world with. */
  readonly terrain: Terrain | undefined;
  readonly diagonal?: Diagonal;
  /** Whether the terrain hides in a mesh's place. */
  draws(mesh: Mesh): boolean;
  /** Tells it that a render meets such a mesh. True if the terrain has just that mesh's shape. */
  meet(store: Store, mesh: Mesh, survey: Survey, setting: Setting): boolean;
  /** Brings the world up to date, and says whether its terrain may hide anything. */
  finish(store: Store, survey: Survey): boolean;
}

/** With more vertices changed in each frame, following them costs more than they could save. */
const MOST_RESTLESS_VERTICES = 4096;

interface Chunk extends Anchor {
  readonly object: Mesh;
  readonly number: number;
  readonly placed: Matrix4;
  /** Its triangles and their sides, which must stay as they are. */
  readonly key: string;
  readonly index: unknown;
  readonly indexVersion: number | undefined;
  /** Its positions as they were last read, with all that is interleaved with them. */
  readonly known: Float32Array;
  readonly patience: Patience;
  position: Attribute;
  /** NaN until the first render, before which positions may be changed with no `needsUpdate`. */
  version: number;
  seenVersion: number;
  lastRead: number;
  lastLargeChange: number;
  /** The last survey in which it could hide. */
  survey: Survey | null;
}

function meshesIn(objects: readonly Object3D[]): Mesh[] {
  const meshes = new Set<Mesh>();
  for (const object of objects) {
    object.updateWorldMatrix(true, true);
    object.traverse((mesh) => {
      const plain = 'isMesh' in mesh && !('isInstancedMesh' in mesh || 'isBatchedMesh' in mesh);
      if (plain && isRigid(mesh as Mesh) && !hasCallbacks(mesh)) meshes.add(mesh as Mesh);
    });
  }
  return [...meshes];
}

/**
 * A chunk that is not drawn leaves a hole. One that leaves the grid, like any mesh that was never on
 * it, is an ordinary mesh from then on, and hides by its triangles.
 */
export class MeshGround implements Ground {
  readonly #map: Heightmap;
  readonly #all: Chunk[];
  readonly #chunks: Map<Mesh, Chunk>;
  /** Which chunks the world has, and which it has holes for. */
  readonly #inWorld: boolean[];

  private constructor(map: Heightmap, chunks: Chunk[]) {
    this.#map = map;
    this.#all = chunks;
    this.#chunks = new Map(chunks.map((chunk) => [chunk.object, chunk]));
    this.#inWorld = chunks.map(() => true);
  }

  /** Null if neither all of the meshes nor the largest are a level grid. */
  static *of(
    objects: readonly Object3D[],
    up: Up,
    looks: Looks,
    shapes: Shapes,
  ): Job<MeshGround | null> {
    const found: { patch: Patch; chunk: Omit<Chunk, 'number'> }[] = [];
    for (const mesh of meshesIn(objects)) {
      const [shape, runs] = [shapes.of(mesh.geometry, 0), runsOf(mesh, looks)];
      const { position, index } = shape;
      // The heights are read from a copy, so that the first render finds whatever changes meanwhile.
      const known = pointsOf(position)?.array.slice();
      const triangles = runs.length > 0 ? yield* trianglesOf(shape, runs) : null;
      if (!triangles || !known) continue;
      const placed = mesh.matrixWorld.clone();
      found.push({
        patch: {
          triangles: { ...triangles, points: { ...triangles.points, array: known } },
          matrix: placed,
        },
        chunk: {
          ...{ object: mesh, placed, key: keyOf(runs), index, indexVersion: index?.version },
          ...{ known, position, patience: new Patience(), survey: null },
          ...{ version: NaN, seenVersion: NaN, lastRead: NaN, lastLargeChange: NaN },
        },
      });
    }
    if (found.length === 0) return null;
    const size = ({ patch }: (typeof found)[number]): number => patch.triangles.twoSided.length;
    const largest = [...found].sort((a, b) => size(b) - size(a)).slice(0, 1);
    const isMostOfIt = 2 * size(largest[0]) > found.reduce((sum, one) => sum + size(one), 0);
    for (const some of found.length > 1 && isMostOfIt ? [found, largest] : [found]) {
      const map = yield* Heightmap.of(
        some.map(({ patch }) => patch),
        up,
      );
      if (map)
        return new MeshGround(
          map,
          some.map(({ chunk }, number) => ({ ...chunk, number })),
        );
    }
    return null;
  }

  get terrain(): Terrain {
    return this.#map.terrain;
  }

  get diagonal(): Diagonal {
    return this.#map.diagonal;
  }

  /** Whether it is all one mesh, which nothing could hide. */
  get isOnePiece(): boolean {
    return this.#all.length === 1;
  }

  anchors(most: number): Anchor[] {
    const anchors = [];
    for (const chunk of this.#chunks.values()) {
      if (anchors.length === most) break;
      if (chunk.object.parent) anchors.push(chunk);
    }
    return anchors;
  }

  draws(mesh: Mesh): boolean {
    return this.#chunks.has(mesh);
  }

  meet(store: Store, mesh: Mesh, survey: Survey, setting: Setting): boolean {
    const chunk = this.#chunks.get(mesh);
    if (!chunk) return false;
    const { index } = mesh.geometry;
    const runs = isRigid(mesh) && !hasCallbacks(mesh) ? runsOf(mesh, store.looks) : null;
    const same = index === chunk.index && index?.version === chunk.indexVersion;
    const onGrid = same && store.origin.agrees(mesh.matrixWorld, chunk.placed);
    if (!runs || !onGrid || (runs.length > 0 && keyOf(runs) !== chunk.key)) {
      this.#chunks.delete(mesh);
      return false;
    }
    const sides = runs.reduce((all, run) => all | run.sides, 0);
    const reason =
      (sides ? null : (store.looks.of(mesh.material).whyNotHiding ?? why.seeThrough)) ??
      this.#follow(store, chunk) ??
      (survey.frusta.mayDraw(mesh)
        ? survey.whyNotHiding(mesh, sides, setting)
        : store.shapes.of(mesh.geometry, store.render).fitsItsSphere
          ? null
          : why.staleSphere);
    if (!survey.count(reason)) chunk.survey = survey;
    return !reason;
  }

  finish({ world }: Store, survey: Survey): boolean {
    const drawn = this.#all.map(
      (chunk) => chunk.survey === survey && this.#chunks.has(chunk.object),
    );
    if (!drawn.includes(true)) {
      if (this.#chunks.size > 0) survey.count(why.groundNotDrawn);
      return false;
    }
    drawn.forEach((now, i) => {
      if (now === this.#inWorld[i]) return;
      const area = this.#map.rectangles[i];
      const { left: column, top: row, columns, rows } = area;
      world.editTerrain({ column, row, columns, rows, holes: this.#map.holesIn(area, drawn) });
      this.#inWorld[i] = now;
    });
    return true;
  }

  /** Gives the world a chunk's new heights, or says why it does not have them. */
  #follow({ world, render }: Store, chunk: Chunk): string | null {
    const { position } = chunk.object.geometry.attributes;
    const buffer = bufferOf(position);
    const replaced = position !== chunk.position;
    const watched = chunk.lastRead === render - 1;
    if (!replaced && buffer.version === chunk.version) {
      chunk.lastRead = render;
      return null;
    }
    if (!chunk.patience.isOver(render)) {
      if (buffer.version !== chunk.seenVersion) chunk.patience.hasChanged(render);
      chunk.seenVersion = buffer.version;
      return why.unsettled;
    }

    const points = pointsOf(position);
    const isFirst = Number.isNaN(chunk.version);
    if (!points && isFirst && !replaced) {
      chunk.version = buffer.version;
      return null;
    }
    const changed = new Rectangle();
    let count = 0;
    const own = points?.array === buffer.array;
    const ranges =
      own && !replaced && !isFirst ? changedRanges(buffer, chunk.version, watched) : null;
    const onGrid =
      points?.array.length === chunk.known.length &&
      eachChange(points.array, chunk.known, points.stride, ranges, (vertex) => {
        const at = points.stride * vertex;
        for (let k = at; k < at + points.stride; k++) chunk.known[k] = points.array[k];
        count++;
        return this.#map.move(chunk.number, points, vertex, chunk.placed, changed);
      });
    Object.assign(chunk, {
      position,
      version: buffer.version,
      seenVersion: buffer.version,
      lastRead: render,
    });
    if (count > MOST_RESTLESS_VERTICES) {
      if (render - chunk.lastLargeChange <= 2) chunk.patience.wasTakenOut(render);
      chunk.lastLargeChange = render;
    }
    let reason = onGrid ? null : why.unsettled;
    try {
      // Even a chunk that has left the grid may have changed the samples that it shares.
      const { left: column, top: row, columns, rows } = changed;
      if (columns > 0)
        world.editTerrain({ column, row, columns, rows, heights: this.#map.heightsIn(changed) });
    } catch (error) {
      reason = refusalOf(error);
    }
    if (reason) this.#chunks.delete(chunk.object);
    return reason;
  }
}
