// A geometry's vertices and triangles as they stand, and the bounds that it may be culled by.
import { Box3, type BufferAttribute, type BufferGeometry, type Mesh, Vector3 } from 'three';
import {
  arrayOf,
  type Attribute,
  type Buffer,
  bufferOf,
  type Points,
  pointsOf,
} from './attributes.js';
import { why } from './reasons.js';

/** Bounds count as the application's own once they pass three.js's by this part of their size. */
const ENLARGED = 0.01;

/** With more vertices, one that changes in each frame costs more to measure than it could save. */
const MOST_RESTLESS_VERTICES = 256;

const scratch = new Box3();

/** Whether its vertices are where its geometry says: no bones, morphs or hidden instancing. */
export function isRigid(mesh: Mesh): boolean {
  const { geometry } = mesh;
  const { isSkinnedMesh, morphTexture } = mesh as { isSkinnedMesh?: true; morphTexture?: unknown };
  const { isInstancedBufferGeometry, indirect } = geometry as {
    isInstancedBufferGeometry?: true;
    indirect?: unknown;
  };
  if (isSkinnedMesh ?? morphTexture ?? isInstancedBufferGeometry ?? indirect) return false;
  return 'position' in geometry.attributes && !('position' in geometry.morphAttributes);
}

function checksumOf(attribute: Attribute | null): number {
  const array = attribute && arrayOf(attribute);
  if (!array) return 0;
  const values =
    array instanceof Float32Array
      ? new Int32Array(array.buffer, array.byteOffset, array.length)
      : array;
  let sum = 1;
  for (let i = 0; i < values.length; i++) {
    sum = Math.imul(sum ^ values[i], 0x9e3779b1);
    sum ^= sum >>> 15;
  }
  return sum;
}

function boxRound({ array, offset, stride, count }: Points): Box3 {
  const box = new Box3();
  for (let axis = 0; axis < 3; axis++) {
    let [least, most] = [Infinity, -Infinity];
    for (let at = offset + axis, end = at + stride * count; at < end; at += stride) {
      const value = array[at];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    box.min.setComponent(axis, least <= most ? least : 0);
    box.max.setComponent(axis, least <= most ? most : 0);
  }
  return box;
}

/** A geometry between two changes of its positions or its index. */
export class Shape {
  readonly position: Attribute;
  readonly index: BufferAttribute | null;
  readonly #buffer: Buffer;
  readonly #version: number;
  readonly #indexVersion: number | undefined;
  #box: Box3 | null | undefined;
  #farthest: { from: Vector3; distance: number } | undefined;

  /** `born` is the render that first met it, and `lastChange` the one that met the shape before. */
  constructor(
    readonly geometry: BufferGeometry,
    readonly born: number,
    private readonly lastChange: number,
  ) {
    this.position = geometry.attributes.position;
    this.index = geometry.index;
    this.#buffer = bufferOf(this.position);
    this.#version = this.#buffer.version;
    this.#indexVersion = this.index?.version;
  }

  get isCurrent(): boolean {
    const { attributes, index } = this.geometry;
    const same = attributes.position === this.position && index === this.index;
    return same && this.#buffer.version === this.#version && index?.version === this.#indexVersion;
  }

  get isReadable(): boolean {
    const indexed = !this.index || arrayOf(this.index) !== null;
    return indexed && arrayOf(this.position) !== null && this.position.itemSize >= 3;
  }

  get triangles(): number {
    return Math.min((this.index ?? this.position).count, this.geometry.drawRange.count) / 3;
  }

  /** The vertices' box, found here because nothing keeps `geometry.boundingBox` up to date. */
  get box(): Box3 | null {
    if (this.#box !== undefined) return this.#box;
    const points = pointsOf(this.position);
    return (this.#box = points && boxRound(points));
  }

  /** Whether the geometry's boundingSphere, by which three.js culls it, has all of its vertices. */
  get fitsItsSphere(): boolean {
    const sphere = this.geometry.boundingSphere;
    return !sphere || this.#farthestFrom(sphere.center) <= (1 + 1e-6) * sphere.radius;
  }

  /** Puts in `into` a box round all that may be drawn, or says why there is none. */
  reach(render: number, moves: boolean, margin: number | undefined, into: Box3): string | null {
    const changing = this.born - this.lastChange <= 2 && render - this.born <= 2;
    if (changing && this.position.count > MOST_RESTLESS_VERTICES) return why.restless;
    const { box, geometry } = this;
    if (box) into.copy(box);
    else if (geometry.boundingSphere) geometry.boundingSphere.getBoundingBox(into);
    else return why.unreadable;

    const given = moves && box !== null && this.#addGivenBounds(box, into);
    if (moves && !given && margin === undefined) return why.unbounded;
    if (margin) into.expandByScalar(margin);
    return into.isEmpty() ? why.unreadable : null;
  }

  /** three.js and its loaders set bounds too: the vertices' box, and a sphere round them or it. */
  #addGivenBounds(box: Box3, into: Box3): boolean {
    const { boundingBox, boundingSphere: sphere } = this.geometry;
    const half = box.min.distanceTo(box.max) / 2;
    scratch.copy(box).expandByScalar(ENLARGED * half);
    const hasBox = boundingBox !== null && !scratch.containsBox(boundingBox);
    if (hasBox && boundingBox.containsBox(box)) into.union(boundingBox);
    const hasSphere =
      sphere !== null &&
      Math.abs(sphere.radius - half) > ENLARGED * half &&
      sphere.radius > (1 + ENLARGED) * this.#farthestFrom(sphere.center);
    if (hasSphere) into.union(sphere.getBoundingBox(scratch));
    return !into.equals(box);
  }

  #farthestFrom(centre: Vector3): number {
    if (this.#farthest?.from.equals(centre)) return this.#farthest.distance;
    const points = pointsOf(this.position);
    // Arrays are freed once they are uploaded, and so once the sphere has been made from them.
    if (!points) return this.geometry.boundingSphere?.radius ?? Infinity;
    const { array, offset, stride, count } = points;
    let most = 0;
    for (let at = offset, end = at + stride * count; at < end; at += stride) {
      const square =
        (array[at] - centre.x) ** 2 +
        (array[at + 1] - centre.y) ** 2 +
        (array[at + 2] - centre.z) ** 2;
      if (square > most) most = square;
    }
    this.#farthest = { from: centre.clone(), distance: Math.sqrt(most) };
    return this.#farthest.distance;
  }
}

interface Known {
  shape: Shape;
  /** Until a geometry is first drawn, it may be changed with no `needsUpdate`. */
  checksum: number | null;
}

/** Gives a geometry the same Shape for as long as it stays the same. */
export class Shapes {
  readonly #known = new WeakMap<BufferGeometry, Known>();

  /** `render` is 0 before the first. */
  of(geometry: BufferGeometry, render: number): Shape {
    const known = this.#known.get(geometry);
    const current = known?.shape.isCurrent === true;
    if (current && (known.checksum === null || render === 0)) return known.shape;

    const { attributes, index } = geometry;
    const checksum =
      current || render === 0 ? checksumOf(attributes.position) + 3 * checksumOf(index) : null;
    const same = current && (checksum === known.checksum || !known.shape.isReadable);
    const lastChange = known?.shape.born ? known.shape.born : -Infinity;
    const shape = same ? known.shape : new Shape(geometry, render, lastChange);
    this.#known.set(geometry, { shape, checksum: render === 0 ? checksum : null });
    return shape;
  }
}
