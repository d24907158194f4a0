import {
  BufferGeometry,
  DynamicDrawUsage,
  InstancedBufferAttribute,
  InstancedMesh,
  type Material,
  type TypedArray,
} from 'three';
import type { Attribute } from './appearance.js';
import { plan, repack, type Repacking } from './repack.js';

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
      ? attribute.meshPerAttribute === 1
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

/** Draws some of an InstancedMesh's instances, at one level of detail, in that mesh's place. */
export class StandIn {
  readonly #source: InstancedMesh;
  readonly #geometry: BufferGeometry;
  readonly #material: Material | Material[] | undefined;
  #mesh: InstancedMesh | null = null;
  #columns: Column[] = [];
  /** The source's index for each instance of the mesh. */
  #held = new Uint32Array(0);

  constructor(source: InstancedMesh, geometry: BufferGeometry, material?: Material | Material[]) {
    this.#source = source;
    this.#geometry = geometry;
    this.#material = material;
  }

  /** A mesh that looks as the source does now, and has only these instances, which rise. */
  show(indices: Uint32Array): InstancedMesh {
    const sources = this.#sources();
    const fits =
      indices.length <= this.#held.length &&
      sources.length === this.#columns.length &&
      sources.every((source, i) => source === this.#columns[i].source);
    const mesh = fits && this.#mesh ? this.#mesh : this.#build(sources, indices.length);

    const held = this.#held.subarray(0, mesh.count);
    let change: Repacking | undefined;
    for (const column of this.#columns) {
      const { source, packed } = column;
      const steps =
        column.version === source.version ? (change ??= plan(held, indices)) : plan(NONE, indices);
      column.version = source.version;
      if (!repack(steps, indices, source.array, packed.array, source.itemSize)) continue;
      packed.clearUpdateRanges();
      packed.addUpdateRange(0, indices.length * source.itemSize);
      packed.needsUpdate = true;
    }
    this.#held.set(indices);
    mesh.count = indices.length;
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

  #sources(): InstancedBufferAttribute[] {
    const { instanceMatrix, instanceColor } = this.#source;
    const custom = Object.values(this.#geometry.attributes).filter(isPerInstance);
    return instanceColor ? [instanceMatrix, instanceColor, ...custom] : [instanceMatrix, ...custom];
  }

  #build(sources: InstancedBufferAttribute[], count: number): InstancedMesh {
    this.dispose();
    const room = Math.min(Math.max(2 * count, LEAST_ROOM), this.#source.instanceMatrix.count);
    this.#columns = sources.map((source) => columnOf(source, room));
    this.#held = new Uint32Array(room);
    const packed = new Map<unknown, InstancedBufferAttribute>(
      this.#columns.map((column) => [column.source, column.packed]),
    );

    let geometry = this.#geometry;
    if (Object.values(geometry.attributes).some(isPerInstance)) {
      const { index, groups, drawRange, attributes } = geometry;
      geometry = Object.assign(new BufferGeometry(), { index, groups, drawRange });
      for (const [name, attribute] of Object.entries(attributes)) {
        geometry.setAttribute(name, packed.get(attribute) ?? attribute);
      }
    }
    const mesh = new InstancedMesh(geometry, this.#source.material, 0);
    mesh.instanceMatrix = this.#columns[0].packed;
    mesh.instanceColor = packed.get(this.#source.instanceColor) ?? null;
    mesh.frustumCulled = false;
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
    // three.js sorts by this, so the stand-in takes the source's place in the order.
    if (!source.boundingSphere) source.computeBoundingSphere();
    mesh.boundingSphere = source.boundingSphere;
    mesh.material = this.#material ?? source.material;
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
