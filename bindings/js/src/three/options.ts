import type { BufferGeometry, Material, Mesh, Object3D } from 'three';
import type { Brush, Terrain, Tuning, Up } from '../index.js';

/** A coarser way to draw an instance. */
export interface Level {
  /** It is used from this distance on, from the camera to the instance's origin, as in THREE.LOD. */
  distance: number;
  geometry: BufferGeometry;
  /** The default is the mesh's own. */
  material?: Material | Material[];
}

/** More about one mesh, or one instanced mesh. Meshes that need none of it need not be listed. */
export interface ObjectOptions {
  mesh: Mesh;
  /**
   * Makes it hide other things. Each is a convex solid, in the geometry's space, that lies inside
   * the opaque part of every level of detail. 'fit' has them fitted to the geometry.
   */
  brushes?: readonly Brush[] | 'fit';
  /** How far a shader may move its vertices, as wind does, in the geometry's units. */
  margin?: number;
  /** For an instanced mesh: its levels of detail after its own geometry, with rising distances. */
  levels?: readonly Level[];
  /** For an instanced mesh: instances are not drawn beyond this. */
  drawDistance?: number;
}

export interface SceneCullerOptions extends Tuning {
  /** The ground: one or more meshes whose vertices lie on one level grid, or the heights. */
  terrain?: Mesh | readonly Mesh[] | Terrain;
  objects?: readonly ObjectOptions[];
  /** Free brushes, in world space. */
  brushes?: readonly Brush[];
  /** The default is y. */
  up?: Up;
  /** Room for ordinary meshes, and for instances that move. The default is 65,536. */
  maxMovers?: number;
}

/** What the last render did. */
export interface Stats {
  /** The instances and ordinary meshes that were considered. */
  objects: number;
  /** Those that were drawn. */
  drawn: number;
  /** The instances that were drawn into shadow maps. */
  casters: number;
  /** All that the culler added to the render, the copying of instances included. */
  milliseconds: number;
  /** The part of that spent on finding what may be seen and what may cast. */
  cullMilliseconds: number;
  /** The meshes that were left to three.js. */
  unculled: Object3D[];
  /** Why the whole render was left to three.js, such as a camera with a NaN. Usually null. */
  refusal: string | null;
}
