// Fills the C descriptors from their JavaScript forms. Call these within a Heap's scope().
import {
  copyFlags,
  copyIntegers,
  copyMatrices,
  copyReals,
  countOf,
  outsideHeap,
} from './arrays.js';
import { choice, refuse, refuseRest } from './error.js';
import { type Address, checkUnsigned, type Heap, type Values } from './heap.js';
import type * as api from './types.js';

// In the order of their C enums.
export const ups = ['z', 'y'] as const;
export const depths = [
  'minus-one-to-one',
  'zero-to-one',
  'one-to-zero',
  'one-to-minus-one',
] as const;
const orders = ['any', 'near-to-far', 'far-to-near'];
const diagonals = ['either', 'anti', 'checker', 'main'];
const cullings = ['fully', 'never-occluded', 'never'];
const shapes = ['box', 'cylinder', 'points'];
const sides = ['front', 'both', 'none'];

/** The bits of hd_part. */
const parts = { terrain: 1, brushes: 2, surfaces: 8 };

const NO_ID = 2 ** 32 - 1;
const COLUMNS_4X4 = 3; // of hd_matrix_layout

/** The fields of a box that is a member of a struct. */
function boxValues(member: string, box: api.Box | undefined): Values {
  if (!box) return {};
  const { min = [], max = [] } = box as Partial<api.Box>;
  return { [`${member}.min`]: min, [`${member}.max`]: max };
}

export function boxOf(heap: Heap, box: api.Box): Address {
  return heap.struct('hd_box', { min: [], max: [], ...(box as Partial<api.Box>) }, 'box');
}

function gridValues(
  heap: Heap,
  label: string,
  grid: api.Terrain | api.TerrainEdit,
  scaled: boolean,
): Values {
  const columns = checkUnsigned(`${label}.columns`, grid.columns, 4);
  const rows = checkUnsigned(`${label}.rows`, grid.rows, 4);
  const [field, samples] = [`${label}.heights`, columns * rows];
  return {
    ...grid,
    heights: scaled ? 0 : copyReals(heap, Float32Array, field, grid.heights, samples),
    heights16: scaled ? copyIntegers(heap, Uint16Array, field, grid.heights, samples) : 0,
    holes: copyFlags(heap, `${label}.holes`, grid.holes, (columns - 1) * (rows - 1)),
  };
}

function writeTerrain(heap: Heap, address: Address, terrain: api.Terrain): void {
  if (!countOf('terrain.heights', terrain.heights, 1)) refuse('terrain.heights is missing');
  const cell = typeof terrain.cell === 'number' ? [terrain.cell, terrain.cell] : terrain.cell;
  const values = gridValues(heap, 'terrain', terrain, terrain.heightScale !== undefined);
  heap.write('hd_terrain', address, { ...values, cell }, 'terrain');
}

export function terrainEditOf(heap: Heap, edit: api.TerrainEdit, scaled: boolean): Address {
  const values = gridValues(heap, 'edit', outsideHeap(heap, edit), scaled);
  return heap.struct('hd_terrain_edit', values, 'edit');
}

function brushValues(heap: Heap, label: string, brush: api.Brush): Values {
  if ('box' in brush) return { shape: shapes.indexOf('box'), ...boxValues('box', brush.box) };
  if ('cylinder' in brush) {
    const {
      base = [],
      radius = NaN,
      height = NaN,
    } = brush.cylinder as Partial<typeof brush.cylinder>;
    return {
      shape: shapes.indexOf('cylinder'),
      'cylinder.base': base,
      'cylinder.radius': radius,
      'cylinder.height': height,
    };
  }
  if (!('points' in brush)) refuse(`${label} needs one of ${shapes.join(', ')}`);
  const { points, triangles } = brush;
  const triangleCount = countOf(`${label}.triangles`, triangles, 3);
  return {
    shape: shapes.indexOf('points'),
    pointCount: countOf(`${label}.points`, points, 3),
    points: copyReals(heap, Float64Array, `${label}.points`, points),
    triangleCount,
    triangles: copyIntegers(heap, Uint32Array, `${label}.triangles`, triangles, 3 * triangleCount),
  };
}

function brushesValues(heap: Heap, field: string, brushes: readonly api.Brush[] = []): Values {
  return {
    brushCount: brushes.length,
    brushes: heap.structs('hd_brush', brushes, (address, brush, i) => {
      const label = `${field}[${i}]`;
      heap.write('hd_brush', address, brushValues(heap, label, brush), label);
    }),
  };
}

function surfaceValues(heap: Heap, label: string, surface: api.Surface): Values {
  const { positions, stride = 3, indices, triangleSides, clockwise, origin, ...others } = surface;
  const { sides: side, ...rest } = others;
  refuseRest(label, rest);
  if (!(positions as api.Numbers | undefined)) refuse(`${label}.positions is missing`);
  if (!Number.isInteger(stride) || stride < 3) {
    refuse(`${label}.stride is ${stride}; expected a whole number from 3 up`);
  }
  // An interleaved array may end with its last position.
  countOf(`${label}.positions`, positions, stride === 3 ? 3 : 1);
  const vertexCount = Math.floor((positions.length + stride - 3) / stride);
  if (!indices && vertexCount % 3) {
    refuse(`${label} has ${vertexCount} vertices and no indices; expected a multiple of 3`);
  }
  const count = indices ? countOf(`${label}.indices`, indices, 3) : vertexCount / 3;
  return {
    positions: copyReals(heap, Float32Array, `${label}.positions`, positions),
    positionStride: 4 * stride,
    vertexCount,
    triangleCount: count,
    indices: copyIntegers(heap, Uint32Array, `${label}.indices`, indices, 3 * count),
    clockwise,
    sides: choice(`${label}.sides`, side, sides),
    triangleSides: copyIntegers(heap, Uint8Array, `${label}.triangleSides`, triangleSides, count),
    origin,
  };
}

function surfacesValues(heap: Heap, field: string, surfaces: readonly api.Surface[] = []): Values {
  return {
    surfaceCount: surfaces.length,
    surfaces: heap.structs('hd_surface_desc', surfaces, (address, surface, i) => {
      const label = `${field}[${i}]`;
      heap.write('hd_surface_desc', address, surfaceValues(heap, label, surface), label);
    }),
  };
}

function writeModel(heap: Heap, address: Address, label: string, model: api.Model): void {
  const { bounds, points, brushes, surfaces, ...rest } = model;
  refuseRest(label, rest);
  if (!bounds && !points && !surfaces?.length) refuse(`${label} needs bounds, points or surfaces`);
  const values = {
    ...boxValues('bounds', bounds),
    pointCount: countOf(`${label}.points`, points, 3),
    points: copyReals(heap, Float64Array, `${label}.points`, points),
    ...brushesValues(heap, `${label}.brushes`, brushes),
    ...surfacesValues(heap, `${label}.surfaces`, surfaces),
  };
  heap.write('hd_model', address, values, label);
}

export function modelOf(heap: Heap, model: api.Model): Address {
  const address = heap.struct('hd_model');
  writeModel(heap, address, 'model', model);
  return address;
}

/** An array for a struct that takes it as doubles in `name`, or as floats in `floatName`. */
function eitherWidth(
  heap: Heap,
  label: string,
  name: string,
  array: api.Numbers | undefined,
  length?: number,
): Values {
  const floats = array instanceof Float32Array;
  const field = floats ? `float${name[0].toUpperCase()}${name.slice(1)}` : name;
  return {
    [field]: copyReals(
      heap,
      floats ? Float32Array : Float64Array,
      `${label}.${name}`,
      array,
      length,
    ),
  };
}

function matricesValues(
  heap: Heap,
  field: string,
  matrices: api.Numbers | undefined,
  count: number,
): Values {
  return matrices instanceof Float32Array
    ? { floatTransforms: copyReals(heap, Float32Array, field, matrices), matrixLayout: COLUMNS_4X4 }
    : { transforms: copyMatrices(heap, field, matrices, count) };
}

function writeObjects(heap: Heap, address: Address, label: string, objects: api.Objects): void {
  const { bounds, spheres, matrices, models, trunks, occludes, ids, kinds, ...others } = objects;
  const { origin, shownWithin, shownBeyond, ...rest } = others;
  refuseRest(label, rest);
  if ([bounds, spheres, matrices].filter(Boolean).length !== 1) {
    refuse(`${label} needs exactly one of bounds, spheres and matrices`);
  }
  const count =
    countOf(`${label}.bounds`, bounds, 6) +
    countOf(`${label}.spheres`, spheres, 4) +
    countOf(`${label}.matrices`, matrices, 16);
  const values = {
    count,
    origin,
    ...eitherWidth(heap, label, 'bounds', bounds),
    ...eitherWidth(heap, label, 'spheres', spheres),
    ...eitherWidth(heap, label, 'trunks', trunks, 5 * count),
    ...matricesValues(heap, `${label}.matrices`, matrices, count),
    models: copyIntegers(heap, Uint32Array, `${label}.models`, models, count),
    occludes: copyFlags(heap, `${label}.occludes`, occludes, count),
    ids: copyIntegers(heap, Uint32Array, `${label}.ids`, ids, count),
    kinds: copyIntegers(heap, Uint16Array, `${label}.kinds`, kinds, count),
    shownWithin: copyReals(heap, Float64Array, `${label}.shownWithin`, shownWithin, 4 * count),
    shownBeyond: copyReals(heap, Float64Array, `${label}.shownBeyond`, shownBeyond, 4 * count),
  };
  heap.write('hd_objects', address, values, label);
}

/** A struct with the fields that hd_world_desc and hd_object_edit share, and `values` too. */
function withContents(
  heap: Heap,
  struct: string,
  label: string,
  contents: api.Contents,
  values: Values,
): Address {
  const { objects = [], brushes = [], brushIds, surfaces = [], surfaceIds, ...rest } = contents;
  refuseRest(label, rest);
  const batches = Array.isArray(objects) ? (objects as api.Objects[]) : [];
  const address = heap.struct(struct, {
    ...values,
    batchCount: batches.length,
    batches: heap.structs('hd_objects', batches, (at, batch, i) =>
      writeObjects(heap, at, `objects[${i}]`, batch),
    ),
    ...brushesValues(heap, 'brushes', brushes),
    brushIds: copyIntegers(heap, Uint32Array, 'brushIds', brushIds, brushes.length),
    ...surfacesValues(heap, 'surfaces', surfaces),
    surfaceIds: copyIntegers(heap, Uint32Array, 'surfaceIds', surfaceIds, surfaces.length),
  });
  if (objects !== batches) {
    writeObjects(
      heap,
      heap.addressOf(struct, address, 'objects'),
      'objects',
      objects as api.Objects,
    );
  }
  return address;
}

export function worldDescOf(heap: Heap, desc: api.WorldDesc): Address {
  const { up, terrain, models = [], capacity, ...contents } = desc;
  const address = withContents(heap, 'hd_world_desc', 'the world', contents, {
    up: choice('up', up, ups),
    modelCount: models.length,
    models: heap.structs('hd_model', models, (at, model, i) =>
      writeModel(heap, at, `models[${i}]`, model),
    ),
    error: heap.error,
  });
  const member = (name: string): Address => heap.addressOf('hd_world_desc', address, name);
  if (terrain) writeTerrain(heap, member('terrain'), terrain);
  heap.write('hd_capacity', member('capacity'), { ...capacity }, 'capacity');
  return address;
}

export function objectEditOf(heap: Heap, edit: api.ObjectEdit): Address {
  const { removed, ...contents } = outsideHeap(heap, edit);
  contents.objects &&= Array.isArray(contents.objects)
    ? (contents.objects as api.Objects[]).map((batch) => outsideHeap(heap, batch))
    : outsideHeap(heap, contents.objects);
  const removedCount = countOf('removed', removed, 1);
  return withContents(heap, 'hd_object_edit', 'the edit', contents, {
    removedCount,
    removed: copyIntegers(heap, Uint32Array, 'removed', removed, removedCount),
  });
}

export function moverDescOf(heap: Heap, desc: api.MoverDesc): Address {
  const { id = NO_ID, bounds, matrix, ...rest } = desc;
  if (!bounds === !matrix) refuse('a mover needs exactly one of bounds and matrix');
  const transform = copyMatrices(heap, 'matrix', matrix, 1);
  const values = { ...rest, id, ...boxValues('bounds', bounds), transform };
  return heap.struct('hd_mover_desc', values, 'mover');
}

/** `handles` has the two words of each hd_mover. */
export function moverBatchOf(heap: Heap, handles: Uint32Array, places: api.Places): Address {
  const { bounds, matrices, origin, ...rest } = places;
  refuseRest('places', rest);
  if (!bounds === !matrices) refuse('places needs exactly one of bounds and matrices');
  const count = handles.length / 2;
  const values = {
    count,
    movers: copyIntegers(heap, Uint32Array, 'movers', handles, handles.length),
    ...eitherWidth(heap, 'places', 'bounds', bounds, 6 * count),
    ...matricesValues(heap, 'places.matrices', matrices, count),
    origin,
  };
  return heap.struct('hd_mover_batch', values, 'places');
}

export function cameraOf(heap: Heap, camera: api.Camera): Address {
  const { view = [], projection = [], origin, depth } = camera as Partial<api.Camera>;
  const values = { view, projection, origin, depth: choice('camera.depth', depth, depths) };
  return heap.struct('hd_camera', values, 'camera');
}

function rulesValues(heap: Heap, { kinds = [], order, ...rest }: api.Rules): Values {
  return {
    ...rest,
    order: choice('order', order, orders),
    kindCount: kinds.length,
    kinds: heap.structs('hd_kind', kinds, (address, kind, i) => {
      const culling = choice(`kinds[${i}].culling`, kind.culling, cullings);
      heap.write('hd_kind', address, { ...kind, culling }, `kinds[${i}]`);
    }),
    error: heap.error,
  };
}

export function viewDescOf(heap: Heap, settings: api.ViewSettings): Address {
  const { skip = [], terrainDiagonal, ...rest } = settings;
  for (const part of skip) choice('skip', part, Object.keys(parts));
  const values = {
    ...rulesValues(heap, rest),
    skip: skip.reduce((bits, part) => bits | parts[part], 0),
    terrainDiagonal: choice('terrainDiagonal', terrainDiagonal, diagonals),
  };
  return heap.struct('hd_view_desc', values, 'settings');
}

export function shadowsDescOf(heap: Heap, settings: api.ShadowSettings): Address {
  return heap.struct('hd_shadows_desc', rulesValues(heap, settings), 'settings');
}

export function queriesOf(heap: Heap, queries: api.Queries): Address {
  const { boxes, spheres, origin, ...rest } = queries;
  refuseRest('queries', rest);
  if (!boxes === !spheres) refuse('queries needs exactly one of boxes and spheres');
  const values = {
    count: countOf('queries.boxes', boxes, 6) + countOf('queries.spheres', spheres, 4),
    ...eitherWidth(heap, 'queries', 'boxes', boxes),
    ...eitherWidth(heap, 'queries', 'spheres', spheres),
    origin,
    error: heap.error,
  };
  return heap.struct('hd_queries', values, 'queries');
}
