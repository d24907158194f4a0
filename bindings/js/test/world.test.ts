import assert from 'node:assert/strict';
import { test } from 'node:test';
import { type Brush, brushesFromMesh, World, type WorldDesc } from 'hulldown';
import { BoxGeometry } from 'three';
import { boxOf, failure, ridge, seenFromWest, seenIn, translation, tree, WEST } from './support.js';

const bounds = [...tree(50), ...tree(350)];
const wall = { min: [100, 50, -5], max: [101, 150, 60] };

test('terrain hides objects, however they are given', async () => {
  const models = [
    { bounds: { min: [-3, -3, 0], max: [3, 3, 20] } },
    { points: [0, 0, 0, 0, 0, 200] },
  ];
  const matrices = new Float32Array([...translation(50, 100, 0), ...translation(350, 100, 0)]);
  const spheres = [50, 100, 5, 5, 350, 100, 5, 5];
  for (const objects of [
    { bounds },
    { bounds: new Float32Array(bounds) },
    { spheres },
    { matrices },
  ]) {
    assert.deepEqual(await seenIn({ terrain: ridge, objects, models }), [0]);
    assert.deepEqual(await seenIn({ objects, models }), [0, 1]);
  }
  assert.deepEqual(
    await seenIn({ terrain: ridge, objects: { matrices, models: 1 }, models }),
    [0, 1],
  );
});

test('a matrix is column-major', async () => {
  // It stands a pole that lies along x upright, so that it shows over the ridge.
  const matrices = [0, 0, 1, 0, 0, 1, 0, 0, -1, 0, 0, 0, 350, 100, 0, 1];
  const models = [{ bounds: { min: [0, 0, 0], max: [200, 1, 1] } }];
  for (const objects of [{ matrices }, { matrices: new Float32Array(matrices) }]) {
    assert.deepEqual(await seenIn({ terrain: ridge, objects, models }), [0]);
  }
});

test('ids are as given, or count on through the batches', async () => {
  assert.deepEqual(await seenIn({ objects: [{ bounds }, { bounds: tree(70) }] }), [0, 1, 2]);
  assert.deepEqual(await seenIn({ objects: { bounds, ids: [7, 4e9] } }), [7, 4e9]);
});

test('y may be up, far from the origin', async () => {
  const far = 4e6;
  const world = await World.create({
    up: 'y',
    terrain: { ...ridge, origin: [far, 0, 0] },
    objects: { spheres: [far + 50, 5, 100, 5, far + 350, 5, 100, 5] },
  });
  const camera = world.cameraFromPose({ position: [far + 5, 2, 100], heading: 90 });
  assert.deepEqual([...world.createView().cull(camera).ids], [0]);
  assert.equal(world.describe().up, 'y');
});

test('each shape of brush hides', async () => {
  const points = [100, 50, -5, 100, 150, -5, 100, 150, 60, 100, 50, 60];
  const brushes: Brush[] = [
    { box: wall },
    { cylinder: { base: [100, 100, -5], radius: 20, height: 60 } },
    { points, triangles: [0, 1, 2, 0, 2, 3] },
  ];
  for (const brush of brushes) {
    assert.deepEqual(await seenIn({ objects: { bounds }, brushes: [brush] }), [0]);
  }
});

test('a trunk hides unless it is told not to', async () => {
  const trunks = [50, 100, 0, 2.5, 20, 0, 0, 0, 0, 0];
  assert.deepEqual(await seenIn({ objects: { bounds, trunks } }), [0]);
  assert.deepEqual(await seenIn({ objects: { bounds, trunks, occludes: [false, true] } }), [0, 1]);
});

test('brushes fitted to a mesh lie inside it, and hide', async () => {
  const { attributes, index } = new BoxGeometry(4, 100, 100);
  const mesh = { points: attributes.position.array, triangles: index?.array };
  const { brushes, filled, whyNone } = await brushesFromMesh(mesh);
  assert.ok(filled > 0.9 && whyNone === null);
  for (const { points } of brushes) {
    assert.ok(points.every((value, i) => Math.abs(value) <= [2, 50, 50][i % 3]));
  }
  const objects = [{ bounds }, { matrices: translation(100, 100, 0) }];
  assert.deepEqual(await seenIn({ objects, models: [{ points: mesh.points, brushes }] }), [0, 2]);

  const glass = await brushesFromMesh({ ...mesh, seeThrough: new Uint8Array(12).fill(1) });
  assert.equal(glass.brushes.length, 0);
  assert.match(glass.whyNone ?? '', /\w+ \w+/);
  await assert.rejects(
    brushesFromMesh({ ...mesh, triangles: [0, 1, 99] }),
    failure('argument', /99/),
  );
});

test('a mover is listed and hides where it is now', async () => {
  const models = [{ bounds: wall, brushes: [{ box: wall }] }];
  const world = await World.create({ objects: { bounds }, models, capacity: { movers: 2 } });
  const door = world.addMover({ matrix: translation(0, 0, 0) });
  const deer = world.addMover({ id: 9, bounds: boxOf(tree(300)) });
  assert.deepEqual(seenFromWest(world), [0]);
  deer.setBounds(boxOf(tree(60)));
  assert.deepEqual(seenFromWest(world), [0, 9]);
  door.enable(false);
  assert.deepEqual(seenFromWest(world), [0, 1, 9]);
  door.enable(true);
  door.setMatrix(translation(-70, 0, 0));
  assert.deepEqual(seenFromWest(world), []);
  assert.throws(() => world.addMover({ bounds: wall }), failure('limit', /movers/));
  door.dispose();
  assert.deepEqual(seenFromWest(world), [0, 1, 9]);
  assert.equal(world.describe().movers, 1);
});

test('edits to the terrain and switches take effect', async () => {
  const world = await World.create({ terrain: ridge, objects: { bounds } });
  world.editTerrain({ column: 2, row: 0, columns: 1, rows: 2, heights: [0, 0] });
  assert.deepEqual(seenFromWest(world), [0, 1]);
  world.enable(0, false);
  assert.deepEqual(seenFromWest(world), [1]);
  assert.throws(
    () => {
      world.enable(5, false);
    },
    failure('not-found', /5/),
  );
  assert.deepEqual(
    await seenIn({ terrain: { ...ridge, holes: [0, 1, 1, 0] }, objects: { bounds } }),
    [0, 1],
  );
});

test('static objects and brushes come, move and go', async () => {
  const world = await World.create({
    objects: { bounds },
    brushes: [{ box: wall }],
    brushIds: [50],
  });
  const view = world.createView();
  const camera = world.cameraFromPose(WEST);
  const before = view.cull(camera);
  const ids = Array.from({ length: 20000 }, (_, i) => 100 + i);
  world.editObjects({ objects: { bounds: ids.flatMap((id) => tree(200 + id / 100)), ids } });
  assert.deepEqual([...before.ids], [0]);
  world.editObjects({ removed: [0, 1], objects: [{ bounds: tree(60), ids: [1] }] });
  assert.deepEqual([...view.cull(camera).ids], [1]);
  assert.throws(() => world.editObjects({ removed: [50, 0] }), failure('not-found', /0/));
  world.editObjects({ removed: [50] });
  assert.equal(view.cull(camera).ids.length, 1 + ids.length);
});

test('floats count from an origin, and a proxy stands in for its group', async () => {
  const spheres = new Float32Array([0, 0, 5, 5, 300, 0, 5, 5]);
  assert.deepEqual(
    await seenIn({ terrain: ridge, objects: { spheres, origin: [50, 100, 0] } }),
    [0],
  );
  for (const [radius, seen] of [
    [10, [1]],
    [100, [0]],
  ] as const) {
    const range = [50, 100, 0, radius];
    const objects = [
      { bounds: tree(50), shownWithin: range },
      { bounds: tree(50), shownBeyond: range },
    ];
    assert.deepEqual(await seenIn({ objects }), seen);
  }
});

test('heights may be 16 bits, with their rows either way', async () => {
  // The ridge is only on the row at y = 105, near which the trees stand.
  const heights = new Uint16Array([0, 0, 0, 0, 0, 0, 0, 4000, 0, 0]);
  const terrain = { ...ridge, heights, heightScale: 0.01, cell: [100, 105] };
  assert.deepEqual(
    await seenIn({ terrain: { ...terrain, flipRows: true }, objects: { bounds } }),
    [0, 1],
  );
  const world = await World.create({ terrain, objects: { bounds } });
  assert.deepEqual(seenFromWest(world), [0]);
  const edit = { column: 2, row: 0, columns: 1, rows: 2, heights: [100, 100] };
  world.editTerrain(edit);
  assert.deepEqual(seenFromWest(world), [0, 1]);
  assert.throws(
    () => world.editTerrain({ ...edit, heights: [1, 0.5] }),
    failure('argument', /heights\[1\] is 0.5/),
  );
});

test('a saved world opens, and a damaged one is refused', async () => {
  const bytes = (await World.create({ terrain: ridge, objects: { bounds } })).save();
  const padded = new Uint8Array(bytes.length + 3);
  padded.set(bytes, 3);
  for (const saved of [bytes.buffer, padded.subarray(3)]) {
    assert.deepEqual(seenFromWest(await World.load(saved)), [0]);
  }
  await assert.rejects(World.load(bytes.subarray(0, -1)), failure('format', /./));
  await assert.rejects(World.load('world.hdw' as never), failure('argument', /bytes/));
});

test('bad input is thrown with its field and its cause', async () => {
  const cases: [unknown, RegExp][] = [
    [{ objects: { bounds: [...tree(0), 1, 1, 1, 0, 0, 0] } }, /objects\.bounds\[1\] is inverted/],
    [{ objects: { bounds: [1, 2, 3] } }, /objects\.bounds has 3 numbers; expected a multiple of 6/],
    [{ objects: { bounds: 'trees' } }, /objects\.bounds is not an array/],
    [
      { objects: [{ bounds }, { bounds, ids: [1] }] },
      /objects\[1\]\.ids has 1 entries; expected 2/,
    ],
    [{ objects: { bounds, ids: [1, -1] } }, /ids\[1\] is -1/],
    [{ objects: { bounds, kinds: new Uint32Array([0, 65536]) } }, /kinds\[1\] is 65536/],
    [{ objects: { bounds, spheres: [] } }, /exactly one/],
    [{ objects: { matrices: translation(0, 0, 0).fill(5, 3, 4) } }, /matrices\[0\] is not affine/],
    [{ terrain: { ...ridge, rows: 3 } }, /terrain\.heights has 10 entries; expected 15/],
    [{ terrain: { ...ridge, columns: 2.5, rows: 4 } }, /terrain\.columns is 2\.5/],
    [{ terrain: { ...ridge, origin: [0, 0] } }, /terrain\.origin has 2 numbers; expected 3/],
    [{ terrain: { ...ridge, cells: 4 } }, /terrain has no field "cells"/],
    [{ terain: ridge }, /no field "terain"/],
    [{ brushes: [{ box: { min: [0, 0, 0] } }] }, /brushes\[0\]\.box\.max/],
    [{ up: 'x' }, /up is "x"; expected one of z, y/],
  ];
  for (const [desc, message] of cases) {
    await assert.rejects(World.create(desc as WorldDesc), failure('argument', message));
  }
});

test('using a disposed thing throws, and disposing it again does not', async () => {
  for (const whole of [false, true]) {
    const world = await World.create({ objects: { bounds } });
    const camera = world.cameraFromPose(WEST);
    const [view, shadows] = [world.createView(), world.createShadows()];
    const mover = world.addMover({ bounds: wall });
    const other = world.createView();
    const visible = view.cull(camera);
    for (const thing of whole ? [world] : [view, shadows, mover]) thing.dispose();

    assert.throws(() => visible.ids, /has been disposed/);
    const disposed = failure('disposed', /has been disposed/);
    assert.throws(() => view.cull(camera), disposed);
    assert.throws(() => {
      mover.enable(true);
    }, disposed);
    assert.throws(
      () => other.cullShadows(camera, shadows, { direction: [0, 0, 1], splits: [9] }),
      disposed,
    );
    if (whole) assert.throws(() => world.createView(), disposed);
    for (const thing of [view, shadows, mover, world]) thing.dispose();
  }
});
