// From a mesh and its options to the model that Hulldown culls in its place.
import { Box3, type BufferGeometry, type Mesh } from 'three';
import { refuse, refuseRest } from '../error.js';
import { type Brush, brushesFromMesh, type Model } from '../index.js';
import { boxOf, everyMaterial, extentOf, hides, isRigid } from './appearance.js';
import type { ObjectOptions } from './options.js';

function checkLevels(label: string, { levels = [], drawDistance }: ObjectOptions): void {
  levels.forEach(({ distance, geometry }, i) => {
    const before = i === 0 ? 0 : levels[i - 1].distance;
    if (!(distance > before)) refuse(`${label}.levels[${i}].distance must be above ${before}`);
    if (!(geometry as Partial<BufferGeometry> | undefined)?.attributes?.position) {
      refuse(`${label}.levels[${i}].geometry must be a BufferGeometry with positions`);
    }
  });
  if (drawDistance !== undefined && !(drawDistance > 0)) {
    refuse(`${label}.drawDistance is ${drawDistance}; expected metres above 0`);
  }
}

export function checkOptions(label: string, options: ObjectOptions): void {
  const { mesh, brushes, margin = 0, levels, drawDistance, ...rest } = options;
  if (!(mesh as Partial<Mesh> | undefined)?.isMesh) refuse(`${label} must be { mesh, ...options }`);
  refuseRest(label, rest);
  if (!isRigid(mesh))
    refuse(`${label}.mesh is skinned, morphed or batched, so it cannot be culled`);
  if (!(margin >= 0)) refuse(`${label}.margin is ${margin}; expected 0 or more`);
  if ((levels ?? drawDistance) && !('isInstancedMesh' in mesh)) {
    refuse(`${label}: levels and drawDistance are for an InstancedMesh. For a Mesh, use THREE.LOD`);
  }
  checkLevels(label, options);
  if (brushes !== 'fit') return;
  if (levels?.length || margin) {
    refuse(
      `${label}: brushes must stay inside every level and pose, so give them instead of 'fit'`,
    );
  }
  if (!everyMaterial(mesh.material, hides)) {
    refuse(`${label}.brushes is 'fit', but its material is see-through. Give the brushes instead`);
  }
}

async function fit(geometry: BufferGeometry): Promise<Brush[]> {
  const position = geometry.getAttribute('position');
  const points = new Float64Array(3 * position.count);
  for (let i = 0; i < points.length; i++) {
    points[i] = position.getComponent(Math.floor(i / 3), i % 3);
  }
  const { brushes } = await brushesFromMesh({ points, triangles: geometry.index?.array });
  return brushes;
}

/** A model for each. Meshes that share a geometry share its fitting. */
export async function modelsOf(objects: readonly ObjectOptions[]): Promise<Model[]> {
  const fitted = new Map<BufferGeometry, Brush[]>();
  for (const { mesh, brushes } of objects) {
    if (brushes === 'fit' && !fitted.has(mesh.geometry)) {
      fitted.set(mesh.geometry, await fit(mesh.geometry));
    }
  }
  return objects.map(({ mesh, brushes, margin = 0, levels = [] }) => {
    const box = new Box3();
    for (const { geometry } of [mesh, ...levels]) box.union(extentOf(geometry).box);
    return {
      bounds: boxOf(box.expandByScalar(margin)),
      brushes: brushes === 'fit' ? fitted.get(mesh.geometry) : brushes,
    };
  });
}
