// Surfaces, later models and batches of movers in the typed API.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { type Surface, World } from 'hulldown';
import {
  boxOf,
  failure,
  seenFromWest,
  seenIn,
  sorted,
  translation,
  tree,
  WEST,
} from './support.js';

/** At x = 200, with its front to the west. */
const wall = {
  positions: [200, 0, -10, 200, 0, 60, 200, 200, 60, 200, 200, -10],
  indices: [0, 1, 2, 0, 2, 3],
};
const objects = { bounds: [...tree(100), ...tree(300)] };

test('a surface hides from the sides that are drawn', async () => {
  const interleaved = wall.positions.flatMap((value, i) =>
    i % 3 === 2 && i < 11 ? [value, 7, 7] : [value],
  );
  const cases: [Surface, number[]][] = [
    [wall, [0]],
    [{ positions: wall.indices.flatMap((i) => wall.positions.slice(3 * i, 3 * i + 3)) }, [0]],
    [
      {
        positions: new Float32Array(interleaved),
        stride: 5,
        indices: new Uint16Array(wall.indices),
      },
      [0],
    ],
    [{ ...wall, clockwise: true }, [0, 1]],
    [{ ...wall, clockwise: true, sides: 'both' }, [0]],
    [{ ...wall, triangleSides: [0, 2] }, [0, 1]],
    [{ ...wall, origin: [150, 0, 0] }, [0, 1]],
  ];
  for (const [surface, seen] of cases) {
    assert.deepEqual(await seenIn({ objects, surfaces: [surface] }), seen, JSON.stringify(surface));
  }
});

test('a free surface can be skipped, saved, removed and added', async () => {
  const world = await World.create({ objects, surfaces: [wall], surfaceIds: [9] });
  const view = world.createView({ skip: ['surfaces'] });
  assert.deepEqual(sorted(view.cull(world.cameraFromPose(WEST))), [0, 1]);
  assert.deepEqual(seenFromWest(await World.load(world.save())), [0]);
  world.editObjects({ removed: [9] });
  assert.deepEqual(seenFromWest(world), [0, 1]);
  world.editObjects({ surfaces: [wall] });
  assert.deepEqual(seenFromWest(world), [0]);
});

test('a model that comes later hides by its surfaces, and can be freed', async () => {
  const world = await World.create({ objects });
  const model = world.addModel({ surfaces: [wall] });
  world.editObjects({ objects: { matrices: translation(0, 0, 0), models: model, ids: [5] } });
  assert.deepEqual(seenFromWest(world), [0, 5]);
  world.editObjects({ removed: [5] });
  world.removeModel(model);
  assert.throws(() => world.addMover({ model, matrix: translation(0, 0, 0) }), {
    name: 'HulldownError',
  });
});

test('movers move together, or not at all', async () => {
  const world = await World.create({ surfaces: [wall], models: [{ bounds: boxOf(tree(0)) }] });
  const boxes = [0, 1].map((id) => world.addMover({ id, bounds: boxOf(tree(300)) }));
  const instance = world.addMover({ id: 2, matrix: translation(300, 0, 0) });
  world.moveAll(boxes, { bounds: new Float32Array([...tree(300), ...tree(100)]) });
  assert.deepEqual(seenFromWest(world), [1]);
  world.moveAll([instance], { matrices: translation(300, 0, 0), origin: [-200, 0, 0] });
  assert.deepEqual(seenFromWest(world), [1, 2]);

  assert.throws(
    () => world.moveAll(boxes, { bounds: [...tree(100), ...tree(NaN)] }),
    failure('argument', /bounds\[1\]/),
  );
  assert.throws(
    () => world.moveAll(boxes, { bounds: tree(100) }),
    failure('argument', /expected 12/),
  );
  const other = await World.create();
  assert.throws(
    () => other.moveAll(boxes, { bounds: [] }),
    failure('argument', /movers\[0\] is not/),
  );
  instance.dispose();
  assert.throws(
    () => world.moveAll([instance], { matrices: translation(0, 0, 0) }),
    failure('disposed', /mover/),
  );
  assert.deepEqual(seenFromWest(world), [1]);
});

test('a list can hold for nearby eyes, and count distances from another camera', async () => {
  const world = await World.create({ objects: { bounds: [...tree(100), ...tree(-100)] } });
  const camera = world.cameraFromPose(WEST);
  assert.deepEqual(sorted(world.createView({ eyeRadius: 1, eyeTurn: 180 }).cull(camera)), [0, 1]);
  const view = world.createView({ kinds: [{ drawDistance: 50 }] });
  view.setLodCamera(world.cameraFromPose({ position: [90, 100, 2] }));
  assert.deepEqual(sorted(view.cull(camera)), [0]);
  view.setLodCamera(null);
  assert.deepEqual(sorted(view.cull(camera)), []);
});

test("the library's messages use the JavaScript names", async () => {
  const matrices = new Float32Array(16);
  const models = [{ bounds: boxOf(tree(0)) }];
  const cases: [Parameters<typeof World.create>[0], RegExp][] = [
    [
      { models, objects: [{ matrices }] },
      /^objects\[0\]\.matrices\[0\] is not affine: its last row/,
    ],
    [{ objects: { bounds: new Float32Array(tree(NaN)) } }, /^objects\.bounds\[0\]/],
    [{ surfaces: [{ ...wall, indices: [0, 1, 4] }] }, /^surfaces\[0\][^_]*$/],
    [{ surfaces: [{ positions: wall.positions }] }, /surfaces\[0\] has 4 vertices and no indices/],
  ];
  for (const [desc, message] of cases)
    await assert.rejects(World.create(desc), failure('argument', message));
});
