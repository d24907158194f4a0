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
   * Makes it hide things although it moves, or has levels or a margin. Each is a convex solid, in
   * the geometry's space, inside the opaque part of every level. 'fit' uses its own triangles.
   */
  brushes?: readonly Brush[] | 'fit';
  /** How far a shader may move its vertices, as wind does, in the geometry's units. */
  margin?: number;
  /** For an instanced mesh: its levels of detail after its own geometry, with rising distances. */
  levels?: readonly Level[];
  /** For an instanced mesh: instances are not drawn beyond this. */
  drawDistance?: number;
}

/** Ground that a shader raises, or that has levels of detail. It stays where it is in the scene. */
export interface Heights extends Terrain {
  /** What draws it. It hides only while this is drawn. By default the culler looks for it. */
  mesh?: Object3D;
}

export interface SceneCullerOptions extends Tuning {
  /** The ground, as meshes or groups or as heights. A level grid is faster when it is named here. */
  terrain?: Object3D | readonly Object3D[] | Heights;
  objects?: readonly ObjectOptions[];
  /** Free brushes, in world space. */
  brushes?: readonly Brush[];
  /** The default is y. */
  up?: Up;
  /** Room for instances that have moved, and for meshes with `brushes`. The default is 65,536. */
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
  /** Why objects in view were not culled, or hid nothing, and how many for each reason. */
  reasons: Record<string, number>;
  /** Whether new or changed things were still being added, between frames. */
  busy: boolean;
}
