// Refuses options that cannot be what was meant.
import { Box3, type BufferGeometry, type Mesh, type Object3D } from 'three';
import { HulldownError, refuse, refuseRest } from '../error.js';
import type { World } from '../index.js';
import { isInstanced } from './batch.js';
import type { Looks } from './looks.js';
import type { ObjectOptions, SceneCullerOptions } from './options.js';
import { isRigid, type Shapes } from './shapes.js';
import { canBePacked } from './stand-in.js';
import { boxOf } from './store.js';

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

function checkObject(label: string, options: ObjectOptions, looks: Looks): void {
  const { mesh, brushes, margin = 0, levels, drawDistance, ...rest } = options;
  if (!(mesh as Partial<Mesh> | undefined)?.isMesh) refuse(`${label} must be { mesh, ...options }`);
  refuseRest(label, rest);
  if (!isRigid(mesh)) refuse(`${label}.mesh is skinned or morphed, so it cannot be culled`);
  if (!(margin >= 0)) refuse(`${label}.margin is ${margin}; expected 0 or more`);
  if ((levels ?? drawDistance) && !isInstanced(mesh)) {
    refuse(`${label}: levels and drawDistance are for an InstancedMesh. For a Mesh, use THREE.LOD`);
  }
  checkLevels(label, options);
  if (levels && ![mesh, ...levels].every(({ geometry }) => canBePacked(geometry))) {
    refuse(`${label} has levels, and instanced attributes that are interleaved, repeated or freed`);
  }
  if (brushes === undefined) return;
  if ('isBatchedMesh' in mesh)
    refuse(`${label}: a BatchedMesh hides by its triangles, and takes no brushes`);
  if (brushes !== 'fit') {
    if (!Array.isArray(brushes)) refuse(`${label}.brushes must be 'fit' or an array`);
    return;
  }
  if (levels?.length || margin) {
    refuse(
      `${label}: brushes must stay inside every level and pose, so give them instead of 'fit'`,
    );
  }
  const { solid, cutOut } = looks.of(mesh.material);
  if (!solid || cutOut) {
    refuse(`${label}.brushes is 'fit', but its material is see-through. Give the brushes instead`);
  }
}

export function checkOptions(
  { terrain, objects = [], maxMovers }: SceneCullerOptions,
  looks: Looks,
): void {
  if (!(Symbol.iterator in Object(objects)))
    refuse('objects must be an array of { mesh, ...options }');
  objects.forEach((options, i) => checkObject(`objects[${i}]`, options, looks));
  if (new Set(objects.map(({ mesh }) => mesh)).size < objects.length) {
    refuse('objects lists one mesh twice');
  }
  if (
    maxMovers !== undefined &&
    !(Number.isInteger(maxMovers) && maxMovers >= 0 && maxMovers <= 2 ** 20)
  ) {
    refuse(`maxMovers is ${maxMovers}; expected a whole number from 0 to ${2 ** 20}`);
  }
  const isObject = (value: unknown): boolean =>
    (value as Partial<Object3D> | null)?.isObject3D === true;
  if (!terrain) return;
  if (typeof terrain === 'object' && 'heights' in terrain) {
    if (terrain.mesh && !isObject(terrain.mesh)) refuse('terrain.mesh must be a Mesh or a Group');
  } else if (![terrain].flat().every(isObject)) {
    refuse('terrain must be a Mesh, a Group, an array of those, or have heights');
  }
}

/** Has the library look at an object's brushes now, while a fault can still be thrown. */
export function checkBrushes(
  label: string,
  { mesh, brushes }: ObjectOptions,
  world: World,
  shapes: Shapes,
): void {
  if (brushes === undefined || brushes === 'fit') return;
  const bounds = boxOf(shapes.of(mesh.geometry, 0).box ?? new Box3().setFromArray([0, 0, 0]));
  try {
    world.removeModel(world.addModel({ bounds, brushes }));
  } catch (error) {
    if (!(error instanceof HulldownError)) throw error;
    throw new HulldownError(
      error.status,
      `${label}.${error.message.replace(/^models?(\[\d+\])?\./, '')}`,
    );
  }
}
