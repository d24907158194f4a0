import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { test } from 'node:test';
import { locateWasm, World } from 'hulldown';
import { boxOf, failure, ridge, sorted, tree, WEST } from './support.js';

const bounds = [...tree(50), ...tree(350)];
const world = await World.create({ terrain: ridge, objects: { bounds } });
const camera = world.cameraFromPose(WEST);

test('rules choose, group and order the list', async () => {
  const row = await World.create({
    objects: {
      bounds: [30, 60, 90, 120, 150, 180].flatMap((x) => tree(x)),
      kinds: [0, 0, 0, 1, 1, 2],
    },
  });
  const view = row.createView({
    kinds: [{ lodDistances: [40] }, { drawDistance: 130 }, { layers: 2 }],
    layerMask: 1,
    grouped: true,
    order: 'far-to-near',
  });
  const { ids, groups } = view.cull(camera);
  assert.deepEqual([...ids], [0, 2, 1, 3]);
  assert.deepEqual(groups, [
    { kind: 0, lod: 0, first: 0, count: 1 },
    { kind: 0, lod: 1, first: 1, count: 2 },
    { kind: 1, lod: 0, first: 3, count: 1 },
  ]);
  view.configure({ minScreenSize: 0.3 });
  assert.deepEqual(sorted(view.cull(camera)), [0, 1]);
});

test('a kind may fade between levels, or show through the terrain', () => {
  const fading = world.createView({ kinds: [{ lodDistances: [56], lodFade: 0.5 }], grouped: true });
  const { ids, blends } = fading.cull(camera);
  assert.deepEqual([...ids], [0, 0]);
  assert.deepEqual(
    Array.from(blends ?? [], (blend) => blend.toFixed(1)),
    ['0.5', '-0.5'],
  );
  const marked = world.createView({ kinds: [{ culling: 'never-occluded' }] }).cull(camera);
  assert.deepEqual([sorted(marked), marked.blends], [[0, 1], null]);
});

test('settings reach the cull, and bad ones change nothing', () => {
  const view = world.createView({ skip: ['terrain'] });
  assert.throws(
    () => {
      view.configure({ quality: 11 });
    },
    failure('argument', /quality/),
  );
  assert.throws(
    () => {
      view.configure({ qualty: 1 } as never);
    },
    failure('argument', /"qualty"/),
  );
  assert.deepEqual(sorted(view.cull(camera)), [0, 1]);
  view.configure({ terrainErrorMetres: 39 });
  assert.deepEqual(sorted(view.cull(camera)), [0, 1]);
  view.configure({});
  assert.deepEqual(sorted(view.cull(camera)), [0]);
  assert.deepEqual([...view.cull(camera).tiles], [0]);
});

test('a bad camera is thrown with its cause', () => {
  const view = world.createView();
  assert.throws(() => view.cull({ ...camera, origin: [NaN, 0, 0] }), failure('argument', /origin/));
  assert.throws(
    () => view.cull({ ...camera, view: [1] }),
    failure('argument', /camera\.view has 1/),
  );
  assert.throws(() => world.cameraFromPose({ ...WEST, fov: 200 }), failure('argument', /fov/));
});

test('a stereo cull lists what either eye sees', () => {
  const high = world.cameraFromPose({ ...WEST, position: [5, 100, 150], pitch: -10 });
  assert.deepEqual(sorted(world.createView().cullStereo(camera, high)), [0, 1]);
});

test('a hidden object casts if its shadow can be seen', async () => {
  const tall = await World.create({
    terrain: ridge,
    objects: { bounds: [...tree(100, 5), ...tree(-20, 60)] },
  });
  const [view, shadows] = [tall.createView(), tall.createShadows({ cascadeCount: 2 })];
  const cull = (direction: number[]) =>
    view.cullShadows(camera, shadows, { direction, splits: [50, 500] });
  const { visible, casters } = cull([-3, 0, 1]);
  assert.deepEqual([visible, ...casters].map(sorted), [[0], [1], [0, 1]]);
  assert.deepEqual(sorted(cull([3, 0, 1]).casters[1]), [0]);
  assert.throws(() => casters[0].ids, failure('stale', /used again/));
  assert.throws(
    () => world.createView().cullShadows(camera, shadows, { direction: [0, 0, 1], splits: [1] }),
    failure('argument', /different worlds/),
  );
});

test('queries tell what the last cull may see', () => {
  const view = world.createView({ queries: true });
  assert.throws(() => view.query({ boxes: bounds }), failure('argument', /cull/));
  view.cull(camera);
  const boxes = [...bounds, NaN, 0, 0, 1, 1, 1];
  assert.deepEqual([...view.query({ boxes }).shown], [1, 0, 1]);
  assert.deepEqual([...view.query({ boxes: new Float32Array(boxes) }).shown], [1, 0, 1]);
  const answers = view.query({
    spheres: new Float32Array([300, 0, 5, 5, 0, 0, 5, 5]),
    origin: [50, 100, 0],
  });
  assert.deepEqual([...answers.shown], [0, 1]);
  assert.deepEqual(
    [view.queryBox(boxOf(tree(50))), view.queryBox(boxOf(tree(350)))],
    [true, false],
  );
  assert.equal(view.query({ boxes: [] }).shown.length, 0);
  assert.throws(() => answers.shown, failure('stale', /queried again/));
});

test('a list is no copy, outlasts the growth of memory, and throws once it is stale', () => {
  const view = world.createView({ queries: true });
  const visible = view.cull(camera);
  const { ids } = visible;
  const { buffer } = ids;
  assert.equal(buffer, visible.tiles.buffer);
  view.query({ spheres: new Float32Array(4 * Math.ceil(buffer.byteLength / 16)) });
  assert.throws(() => ids.length, failure('stale', /memory has grown/));
  assert.deepEqual([...visible.ids], [0]);
  view.cull(camera);
  assert.throws(() => visible.ids, failure('stale', /culled again/));
});

test('a list may be given to an edit whose input makes the memory grow', async () => {
  for (const batched of [false, true]) {
    const pair = await World.create({ objects: { bounds } });
    const { ids } = pair.createView().cull(camera);
    const { buffer } = ids;
    // These are copied before the ids are, and are larger than the whole memory.
    const points = new Float64Array(3 * 4096);
    const brushes = Array.from({ length: buffer.byteLength / points.byteLength + 1 }, () => ({
      points,
    }));
    const moved = { ids, bounds: [...tree(-50), ...tree(350)] };
    const last = { ids: ids.subarray(0, 0), bounds: [] };
    pair.editObjects({ removed: ids, objects: batched ? [moved, last] : moved, brushes });
    assert.equal(buffer.byteLength, 0);
    assert.equal(pair.describe().objects, 2);
    assert.equal(pair.createView().cull(camera).ids.length, 1);
  }
});

test('a part of a list that has gone stale is refused as such', async () => {
  const pair = await World.create({ objects: { bounds } });
  const view = pair.createView({ queries: true });
  const removed = view.cull(camera).ids.subarray(0, 1);
  view.query({ spheres: new Float32Array(4 * Math.ceil(removed.buffer.byteLength / 16)) });
  assert.throws(() => pair.editObjects({ removed }), failure('stale', /^removed is stale/));
  pair.editObjects({ removed: new Uint32Array(0) });
  assert.equal(pair.describe().objects, 2);
});

test('frames and failed calls leak nothing', () => {
  const view = world.createView();
  const before = view.cull(camera).ids.buffer;
  const boxes = new Float64Array(6 * Math.ceil(before.byteLength / 4000));
  for (let i = 0; i < 200; i++) {
    assert.throws(() => view.query({ boxes }));
    world.createView().dispose();
  }
  assert.equal(view.cull(camera).ids.buffer, before);
});

test('the module may be kept anywhere', async () => {
  const bytes = await readFile(createRequire(import.meta.url).resolve('hulldown/culler.wasm'));
  locateWasm((file) => new URL(`./missing/${file}`, import.meta.url));
  await assert.rejects(World.create(), failure('file', /missing\/culler\.wasm.*locateWasm/));
  locateWasm(() => bytes);
  assert.equal((await World.create()).describe().objects, 0);
});
