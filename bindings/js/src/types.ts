// What the API takes and gives. Lengths are in metres, and a field left out takes its default.

/** A typed array or a plain one. */
export type Numbers = ArrayLike<number>;

/** An entry for each thing: zero or false, or anything else. */
export type Flags = ArrayLike<number | boolean>;

/** Which axis points up. */
export type Up = 'z' | 'y';

/** An axis-aligned box. Each corner is x, y and z. */
export interface Box {
  min: Numbers;
  max: Numbers;
}

/** A grid of heights. Columns advance along x, and rows along the other level axis. */
export interface Terrain {
  /** `rows` rows of `columns` samples. NaN is a missing sample, and its four cells are holes. */
  heights: Numbers;
  /** Metres for each unit. With it, heights are whole numbers to 65,535, kept in half the memory. */
  heightScale?: number;
  /** The arrays hold the last row first. Row 0 still lies at `origin`. */
  flipRows?: boolean;
  columns: number;
  rows: number;
  /** Metres from one sample to the next: one number, or one for columns and one for rows. */
  cell: number | Numbers;
  /** Where the first sample would lie if its height were 0. */
  origin?: Numbers;
  /** `rows - 1` rows of `columns - 1` cells, set for a hole. */
  holes?: Flags;
  /** Cells along a tile's side: a power of two from 8 to 256. The default is 32. */
  tileCells?: number;
}

/** New heights, holes or both for a rectangle of samples. */
export interface TerrainEdit {
  column: number;
  row: number;
  columns: number;
  rows: number;
  /** In the terrain's units, if it has a `heightScale`. */
  heights?: Numbers;
  /** The arrays hold the rectangle's last row first. */
  flipRows?: boolean;
  /** `rows - 1` rows of `columns - 1` cells. */
  holes?: Flags;
}

/**
 * A convex solid that lies inside something opaque, and so hides what is behind it: a box, a
 * cylinder along the up axis, or the hull of some points. With `triangles`, a mesh that is not
 * convex is refused.
 */
export type Brush =
  | { box: Box }
  | { cylinder: { base: Numbers; radius: number; height: number } }
  | { points: Numbers; triangles?: Numbers };

/** The sides from which a triangle is drawn, and so hides. 'none' is see-through. */
export type Sides = 'front' | 'both' | 'none';

/**
 * Opaque triangles, which hide exactly as they are drawn. Any soup will do, open or closed. A front
 * is the side from which the corners run counter-clockwise, and stays one in a mirrored instance.
 */
export interface Surface {
  /** x, y and z of each vertex. */
  positions: Numbers;
  /** Numbers from one vertex to the next, in an interleaved array. The default is 3. */
  stride?: number;
  /** Three for each triangle. By default, the vertices in threes. */
  indices?: Numbers;
  /** Fronts run clockwise. */
  clockwise?: boolean;
  /** The default is 'front'. */
  sides?: Sides;
  /** Instead of `sides`, for each triangle: 0 for 'front', 1 for 'both' or 2 for 'none'. */
  triangleSides?: Numbers;
  /** Where `positions` count from. */
  origin?: Numbers;
}

/** Bounds and occluders in a model's own space, shared by its instances. */
export interface Model {
  /** Encloses all that is drawn. */
  bounds?: Box;
  /** Instead of `bounds`: x, y and z of points whose hull encloses it. */
  points?: Numbers;
  brushes?: readonly Brush[];
  /** They must be drawn at every level of detail. The bounds grow to hold them. */
  surfaces?: readonly Surface[];
}

/** A batch of objects that stand still. Give exactly one of `bounds`, `spheres` and `matrices`. */
export interface Objects {
  /** Six numbers each: the least corner, then the greatest. */
  bounds?: Numbers;
  /** Four numbers each: the centre, then the radius. */
  spheres?: Numbers;
  /** Sixteen numbers each, column-major, as three.js holds them: instances of `models`. */
  matrices?: Numbers;
  /** Each instance's index into the world's models, or one for all. The default is 0. */
  models?: number | Numbers;
  /** Five numbers each, for an upright cylinder that hides: its base, radius and height. */
  trunks?: Numbers;
  /** Whether each object's brushes and surfaces may be used. By default all may. */
  occludes?: Flags;
  /** What a cull lists for each. By default they count from 0, on through later batches. */
  ids?: Numbers;
  /** Each object's index into a view's `kinds`, or one for all. The default is 0. */
  kinds?: number | Numbers;
  /** The world position that the arrays above count from, so that floats serve a large world. */
  origin?: Numbers;
  /** A sphere in world space for each member of a group: it is listed only while the eye is inside. */
  shownWithin?: Numbers;
  /** The same for the proxy that stands in for a group: it is listed only while the eye is outside. */
  shownBeyond?: Numbers;
}

/** Room for what comes after a world is made. */
export interface Capacity {
  /** Moving objects at once. The default is 1,024. */
  movers?: number;
}

/** Static objects, free brushes and free surfaces. */
export interface Contents {
  objects?: Objects | readonly Objects[];
  /** Free brushes, in world space. They hide and are never listed. */
  brushes?: readonly Brush[];
  /** An id for each of `brushes`, by which it can be removed or switched off. */
  brushIds?: Numbers;
  /** Free surfaces, in world space. They hide and are never listed. */
  surfaces?: readonly Surface[];
  /** An id for each of `surfaces`, as for brushes. */
  surfaceIds?: Numbers;
}

/** What goes, and then what comes. New objects need `ids`. To move one, name its id in both. */
export interface ObjectEdit extends Contents {
  /** The ids of objects, free brushes and free surfaces to remove. */
  removed?: Numbers;
}

/** Describes a world. */
export interface WorldDesc extends Contents {
  /** The default is z, as in C. three.js has y. */
  up?: Up;
  terrain?: Terrain;
  models?: readonly Model[];
  capacity?: Capacity;
}

/** What a world holds now. */
export interface WorldInfo {
  objects: number;
  brushes: number;
  movers: number;
  /** Terrain tile `i` is in column `i % tileColumns`, and in row `Math.floor(i / tileColumns)`. */
  tileColumns: number;
  tileRows: number;
  /** Cells along a tile's side. */
  tileCells: number;
  /** The terrain's, or 0 if its heights are floats. */
  heightScale: number;
  bounds: Box;
  up: Up;
  /** Memory held. */
  bytes: number;
}

/** A moving object. Give `bounds` or `matrix`. */
export interface MoverDesc {
  /** What a cull lists for it. Without one it hides and is never listed. */
  id?: number;
  kind?: number;
  /** Its box in world space. */
  bounds?: Box;
  /** Sixteen numbers, column-major: makes it an instance of `model`, which hides as that does. */
  matrix?: Numbers;
  model?: number;
  /** Leaves the model's brushes and surfaces unused. */
  hidesNothing?: boolean;
}

/** New places for many movers. Give exactly one of the two arrays, as the movers were added. */
export interface Places {
  /** Six numbers each: the least corner, then the greatest. */
  bounds?: Numbers;
  /** Sixteen numbers each, column-major. */
  matrices?: Numbers;
  /** The world position that they count from. */
  origin?: Numbers;
}

/** What a projection maps the near and far planes to. WebGL's is first, and WebGPU's second. */
export type Depth = 'minus-one-to-one' | 'zero-to-one' | 'one-to-zero' | 'one-to-minus-one';

/** Any perspective or orthographic camera. Each matrix is sixteen numbers, column-major. */
export interface Camera {
  /** From the world, less `origin`, to the eye's space. */
  view: Numbers;
  projection: Numbers;
  /** The world position that `view` counts from. In a large world, keep it near the eye. */
  origin?: Numbers;
  depth?: Depth;
}

/** A camera as a place and angles in degrees. North is +y with z up, and -z with y up. */
export interface Pose {
  position: Numbers;
  /** Clockwise from north. */
  heading?: number;
  /** Positive looks up. */
  pitch?: number;
  /** Positive dips the right side. */
  roll?: number;
  /** The vertical field of view. The default is 60. */
  fov?: number;
  /** Width over height. The default is 16 / 9. */
  aspect?: number;
  /** The default is 0.25. */
  nearPlane?: number;
  /** By default there is none. */
  farPlane?: number;
  /** The height of an orthographic view. */
  orthoHeight?: number;
}

/** The rules for one kind of object. Distances run from the eye to the nearest point of its box. */
export interface Kind {
  /** The layers that it is on, one bit each. By default all. */
  layers?: number;
  drawDistance?: number;
  /** Where each level of detail gives way to the next: up to seven, rising. */
  lodDistances?: Numbers;
  /** Instead of those: sizes on screen, as `minScreenSize` counts them, falling. */
  lodSizes?: Numbers;
  /** From 0 to 1: each level fades into the next over this last part of the way to it. */
  lodFade?: number;
  /** Which tests may drop it: 'never-occluded' suits markers, and 'never' the sky. */
  culling?: 'fully' | 'never-occluded' | 'never';
}

/** Which objects are listed, and how. An object that the rules leave out hides nothing. */
export interface Rules {
  kinds?: readonly Kind[];
  /** Lists only kinds on one of these layers. By default all. */
  layerMask?: number;
  /** Drops an object whose box's diagonal looks shorter than this part of the view's height. */
  minScreenSize?: number;
  order?: 'any' | 'near-to-far' | 'far-to-near';
  /** Sorts the list by kind and level of detail, and fills `groups`. */
  grouped?: boolean;
}

/**
 * How each cell of the terrain is cut into triangles. 'main' runs from its first sample to its last,
 * and 'anti' across that. 'checker' is 'main' where column + row is even. The default is 'either'.
 */
export type Diagonal = 'either' | 'anti' | 'checker' | 'main';

/** How hard a cull works. Nothing visible is dropped at any setting. */
export interface Tuning {
  /** From 1, the fastest, to 10, the tightest. The default is 5. */
  quality?: number;
  /** Narrower gaps between brushes count as closed. The default is 1 mm. Negative closes none. */
  weldMetres?: number;
  /** How far above or below its samples the terrain may be drawn, at any distance... */
  terrainErrorMetres?: number;
  /** ...plus this much for each metre from the eye. */
  terrainErrorRadians?: number;
  /** For a clipmap: every sample is drawn within this distance, every second within twice it... */
  terrainLodDistance?: number;
  /** Tells an eye between a cell's two possible surfaces which side of the ground it is on. */
  terrainDiagonal?: Diagonal;
  /** A brush that looks narrower than this hides nothing. By default `quality` chooses. */
  minBrushRadians?: number;
  /** The most brushes that hide things in a frame. By default `quality` chooses. */
  brushBudget?: number;
}

/** A view's settings. */
export interface ViewSettings extends Rules, Tuning {
  /** Occluders to leave out. With the terrain and brushes both, only the frustum culls. */
  skip?: readonly ('terrain' | 'brushes' | 'surfaces')[];
  /** Lets the view answer queries after each cull. */
  queries?: boolean;
  /** Makes each list hold for every eye within this many metres of the camera's... */
  eyeRadius?: number;
  /** ...and for every turn by up to this many degrees. 180 looks all round. */
  eyeTurn?: number;
  /** Keeps the cull of that region, and picks each camera's list out of it. Movers hide nothing. */
  refine?: boolean;
  /** Lists only movers. Static objects and the terrain still hide. */
  moversOnly?: boolean;
}

/** A batch to ask about. Give exactly one of the two arrays. */
export interface Queries {
  /** Six numbers each: the least corner, then the greatest. */
  boxes?: Numbers;
  /** Four numbers each: the centre, then the radius. */
  spheres?: Numbers;
  /** The world position that they count from. */
  origin?: Numbers;
}

/** Which objects may cast shadows, and how they are listed. Rules count from the camera's eye. */
export interface ShadowSettings extends Rules {
  /** Up to 8. The default is 1. */
  cascadeCount?: number;
}

/** A sun and its cascades in one frame. */
export interface Sun {
  /** Toward the sun. */
  direction: Numbers;
  /** The depth along the view direction at which each cascade ends, rising. */
  splits: Numbers;
  /** From 0 to 1: each cascade starts this part of the split before it early. */
  blend?: number;
  /** For each cascade, the filter's radius plus any bias. */
  marginMetres?: Numbers;
  /** The sun's angular radius, for shadows that soften with distance. */
  radiusRadians?: number;
  /** Counts all of the view as receiving shadows: for lit fog, or things that the world lacks. */
  wholeSlices?: boolean;
}

/** A run of a list that one instanced draw can take. */
export interface Group {
  kind: number;
  /** The level of detail, from 0 for the nearest. */
  lod: number;
  /** Where the run starts in `ids`. */
  first: number;
  count: number;
}
