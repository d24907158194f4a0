// What a mesh's geometry and materials allow a culler to assume.
import {
  Box3,
  type BufferAttribute,
  type BufferGeometry,
  type InterleavedBufferAttribute,
  LessDepth,
  LessEqualDepth,
  type Material,
  type Mesh,
  NoBlending,
  NormalBlending,
} from 'three';
import type { Box } from '../index.js';

export type Attribute = BufferAttribute | InterleavedBufferAttribute;

export function everyMaterial(
  materials: Material | Material[],
  test: (material: Material) => boolean,
): boolean {
  return Array.isArray(materials) ? materials.every(test) : test(materials);
}

export function isDisplaced(material: Material): boolean {
  return 'displacementMap' in material && material.displacementMap !== null;
}

/** Whether it is drawn where its geometry is, and only where nothing is in front. */
export function canBeHidden(material: Material): boolean {
  const { depthTest, depthFunc, polygonOffset, stencilWrite } = material;
  const tested = depthTest && (depthFunc === LessEqualDepth || depthFunc === LessDepth);
  return tested && !polygonOffset && !stencilWrite && !isDisplaced(material);
}

function isSolid(material: Material): boolean {
  const { wireframe, transmission } = material as { wireframe?: boolean; transmission?: number };
  const blended = material.blending !== NormalBlending && material.blending !== NoBlending;
  const seeThrough = material.transparent || blended || material.alphaHash;
  const written = material.visible && material.depthTest && material.depthWrite;
  return written && !seeThrough && !wireframe && !transmission && !material.clippingPlanes?.length;
}

/** Whether all of its triangles cover what is behind them. */
export function hides(material: Material): boolean {
  const cutOut = material.alphaTest > 0 || material.alphaToCoverage;
  return isSolid(material) && !cutOut && !isDisplaced(material);
}

/** Whether brushes may be believed. Their author has kept them out of any cut-out parts. */
export function canOcclude(materials: Material | Material[]): boolean {
  return everyMaterial(materials, isSolid);
}

/** Whether its vertices are where its geometry says: no bones, morphs or hidden instancing. */
export function isRigid(mesh: Mesh): boolean {
  const { geometry } = mesh;
  const special = 'isSkinnedMesh' in mesh || 'isBatchedMesh' in mesh;
  const morphed = 'position' in geometry.morphAttributes;
  const plain = geometry.hasAttribute('position') && !('isInstancedBufferGeometry' in geometry);
  return plain && !special && !morphed;
}

export function versionOf(attribute: Attribute): number {
  return 'isInterleavedBufferAttribute' in attribute ? attribute.data.version : attribute.version;
}

/** The vertices' box, found here because nothing keeps `geometry.boundingBox` up to date. */
export interface Extent {
  readonly box: Box3;
  readonly version: number;
}

const extents = new WeakMap<Attribute, Extent>();

/** The same object for as long as the vertices stay the same. */
export function extentOf(geometry: BufferGeometry): Extent {
  const position = geometry.getAttribute('position');
  let extent = extents.get(position);
  if (extent?.version !== versionOf(position)) {
    const box = new Box3().setFromBufferAttribute(position as BufferAttribute);
    if (box.isEmpty()) box.set(box.min.setScalar(0), box.min);
    extent = { box, version: versionOf(position) };
    extents.set(position, extent);
  }
  return extent;
}

export function boxOf({ min, max }: Box3): Box {
  return { min: min.toArray(), max: max.toArray() };
}
