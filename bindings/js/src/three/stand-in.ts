import {
  BufferGeometry,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedMesh,
  type TypedArray,
} from 'three';
import { arrayOf, type Attribute, changedRanges } from './attributes.js';
import { plan, refresh, repack, type Repacking } from './repack.js';

/** One attribute with a value for each instance, and its packed copy. */
interface Column {
  source: InstancedBufferAttribute;
  packed: InstancedBufferAttribute;
  version: number;
}

const LEAST_ROOM = 64;
const NONE = new Uint32Array(0);

function isPerInstance(attribute: Attribute): attribute is InstancedBufferAttribute {
  return 'isInstancedBufferAttribute' in attribute;
}

/** Whether each value that belongs to an instance can be moved along with it. */
export function canBePacked(geometry: BufferGeometry): boolean {
  return Object.values(geometry.attributes).every((attribute) =>
    isPerInstance(attribute)
      ? attribute.meshPerAttribute === 1 && arrayOf(attribute) !== null
      : !('data' in attribute && 'isInstancedInterleavedBuffer' in attribute.data),
  );
}

function columnOf(source: InstancedBufferAttribute, room: number): Column {
  const type = source.array.constructor as new (length: number) => TypedArray;
  const { itemSize, normalized } = source;
  const packed = new InstancedBufferAttribute(new type(room * itemSize), itemSize, normalized);
  packed.gpuType = source.gpuType;
  if ('isFloat16BufferAttribute' in source)
    Object.assign(packed, { isFloat16BufferAttribute: true });
  return { source, packed: packed.setUsage(DynamicDrawUsage), version: NaN };
}

/** The attributes that have a value for each instance of `mesh`, drawn as `geometry`. */
export function columnsOf(
  { instanceMatrix, instanceColor }: InstancedMesh,
  geometry: BufferGeometry,
): InstancedBufferAttribute[] {
  const custom = Object.values(geometry.attributes).filter(isPerInstance);
  return instanceColor ? [instanceMatrix, instanceColor, ...custom] : [instanceMatrix, ...custom];
}

/** Whether `copy` still borrows all that `geometry` has for each vertex. */
function borrowsAll(copy: BufferGeometry, geometry: BufferGeometry): boolean {
  const attributes = Object.entries(geometry.attributes);
  return (
    copy.index === geometry.index &&
    Object.keys(copy.attributes).length === attributes.length &&
    attributes.every(([name, attribute]) =>
      isPerInstance(attribute) ? name in copy.attributes : copy.attributes[name] === attribute,
    )
  );
}

let made = 0;

/** three.js breaks ties in its sort by id, so the mesh's is between its source's and the next. */
function meshLike(source: InstancedMesh, geometry: BufferGeometry): InstancedMesh {
  const fields = new InstancedMesh(geometry, source.material, 0);
  return Object.create(InstancedMesh.prototype, {
    ...Object.getOwnPropertyDescriptors(fields),
    id: { value: source.id + (1 + (made++ % 2 ** 24)) / 2 ** 25 },
  }) as InstancedMesh;
}

/** Draws some of an InstancedMesh's instances, at one level of detail, in that mesh's place. */
export class StandIn {
  readonly #source: InstancedMesh;
  #geometry: BufferGeometry | null = null;
  #mesh: InstancedMesh | null = null;
  #columns: Column[] = [];
  /** The source's index for each instance of the mesh. */
  #held = new Uint32Array(0);
  #lastShown = NaN;

  constructor(source: InstancedMesh) {
    this.#source = source;
  }

  /** A mesh that looks as the source does now, and has only these instances, which rise. */
  show(indices: Uint32Array, geometry: BufferGeometry, render: number): InstancedMesh {
    const sources = columnsOf(this.#source, geometry);
    let mesh = this.#mesh;
    const fits =
      mesh !== null &&
      geometry === this.#geometry &&
      (mesh.geometry === geometry || borrowsAll(mesh.geometry, geometry)) &&
      indices.length <= this.#held.length &&
      sources.length === this.#columns.length &&
      sources.every((source, i) => source === this.#columns[i].source);
    if (!fits || !mesh) mesh = this.#build(geometry, sources, indices.length);

    const held = this.#held.subarray(0, mesh.count);
    let change: Repacking | undefined;
    for (const column of this.#columns) {
      const { source, packed, version } = column;
      const watched = this.#lastShown === render - 1 && !Number.isNaN(version);
      const ranges = version === source.version ? [] : changedRanges(source, version, watched);
      const steps = ranges ? (change ??= plan(held, indices)) : plan(NONE, indices);
      column.version = source.version;
      const moved = repack(steps, indices, source.array, packed.array, source.itemSize);
      const edited = refresh(ranges ?? [], indices, source.array, packed.array, source.itemSize);
      if (!moved && !edited) continue;
      packed.clearUpdateRanges();
      packed.addUpdateRange(0, indices.length * source.itemSize);
      packed.needsUpdate = true;
    }
    this.#held.set(indices);
    this.#lastShown = render;
    mesh.count = indices.length;
    mesh.geometry.groups = geometry.groups;
    mesh.geometry.drawRange = geometry.drawRange;
    mesh.geometry.boundingSphere = geometry.boundingSphere;
    this.#mirror(mesh);
    return mesh;
  }

  dispose(): void {
    if (!this.#mesh) return;
    const { geometry } = this.#mesh;
    if (geometry !== this.#geometry) {
      // The vertices are borrowed, and must stay on the GPU.
      for (const [name, attribute] of Object.entries(geometry.attributes)) {
        if (!isPerInstance(attribute)) geometry.deleteAttribute(name);
      }
      geometry.setIndex(null).dispose();
    }
    this.#mesh.dispose();
    this.#mesh = null;
  }

  #build(
    geometry: BufferGeometry,
    sources: InstancedBufferAttribute[],
    count: number,
  ): InstancedMesh {
    this.dispose();
    const room = Math.min(Math.max(2 * count, LEAST_ROOM), this.#source.instanceMatrix.count);
    this.#columns = sources.map((source) => columnOf(source, room));
    this.#held = new Uint32Array(room);
    const packed = new Map<unknown, InstancedBufferAttribute>(
      this.#columns.map((column) => [column.source, column.packed]),
    );

    this.#geometry = geometry;
    if (Object.values(geometry.attributes).some(isPerInstance)) {
      const { index, attributes } = geometry;
      geometry = new BufferGeometry().setIndex(index);
      for (const [name, attribute] of Object.entries(attributes)) {
        geometry.setAttribute(name, packed.get(attribute) ?? attribute);
      }
    }
    const mesh = meshLike(this.#source, geometry);
    mesh.instanceMatrix = this.#columns[0].packed;
    mesh.instanceColor = packed.get(this.#source.instanceColor) ?? null;
    for (const hook of [
      'onBeforeRender',
      'onAfterRender',
      'onBeforeShadow',
      'onAfterShadow',
    ] as const) {
      mesh[hook] = (...values: unknown[]) => {
        (this.#source[hook] as (...values: unknown[]) => void).apply(this.#source, values);
      };
    }
    return (this.#mesh = mesh);
  }

  #mirror(mesh: InstancedMesh): void {
    const source = this.#source;
    // three.js sorts and culls by this, so the stand-in is drawn when the source would be.
    if (!source.boundingSphere) source.computeBoundingSphere();
    mesh.boundingSphere = source.boundingSphere;
    mesh.material = source.material;
    mesh.frustumCulled = source.frustumCulled;
    mesh.matrixWorld.copy(source.matrixWorld);
    mesh.layers.mask = source.layers.mask;
    mesh.renderOrder = source.renderOrder;
    mesh.castShadow = source.castShadow;
    mesh.receiveShadow = source.receiveShadow;
    mesh.customDepthMaterial = source.customDepthMaterial;
    mesh.customDistanceMaterial = source.customDistanceMaterial;
    mesh.name = source.name;
    mesh.userData = source.userData;
  }
}
