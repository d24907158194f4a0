// The adapter misses no change to a scene, and throws for nothing that three.js would draw.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SceneCuller } from 'hulldown/three';
import * as THREE from 'three';
import { at, groundMesh, Ridge, ridgeHeights } from './ridge.js';
import { failure, seed } from './support.js';

const { seededRandom } = THREE.MathUtils;

test('what is set before the first render needs no needsUpdate', async () => {
  for (const terrain of [true, false]) {
    const ridge = new Ridge();
    const trees = ridge.plant(100, 110);
    await SceneCuller.attach(ridge.scene, terrain ? { terrain: ridge.ground } : {});
    trees.setMatrixAt(0, at(-70));
    assert.deepEqual(ridge.render().xs, [-70]);

    const flat = new Ridge();
    await SceneCuller.attach(flat.scene, terrain ? { terrain: flat.ground } : {});
    const { position } = flat.ground.geometry.attributes;
    for (let i = 0; i < position.count; i++) position.setY(i, 0);
    assert.ok(flat.shows());
  }
});

test('every instance in view is drawn where it is, through any run of edits and switches', async () => {
  seededRandom(seed);
  const below = (limit: number): number => Math.floor(limit * seededRandom());
  const place = (): number => (below(2) ? 60 + below(100) : -60 - below(40));
  for (let round = 0; round < 12; round++) {
    const ridge = new Ridge();
    const xs = Array.from({ length: round % 3 ? 40 : 1500 }, place);
    const trees = ridge.plant(...xs);
    trees.boundingSphere = new THREE.Sphere(new THREE.Vector3(), 999);
    // They would hide each other.
    trees.material.alphaTest = 0.5;
    const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
    let culled = 0;
    for (let frame = 0; frame < 80; frame++) {
      const [ranged, edits] = [below(3) > 0, frame % 30 === 29 ? xs.length : below(4)];
      if (round % 2 && edits) trees.instanceMatrix.clearUpdateRanges();
      for (let edit = 0; edit < edits; edit++) {
        const i = below(xs.length);
        trees.setMatrixAt(i, at((xs[i] = place())));
        if (ranged) trees.instanceMatrix.addUpdateRange(16 * i, 16);
        trees.instanceMatrix.needsUpdate = true;
      }
      if (below(6) === 0) trees.count = xs.length - below(20);
      if (below(6) === 0) culler.enabled = !culler.enabled || below(2) === 0;
      if (frame === 70) culler.dispose();

      const [drawn, all] = [ridge.render().xs, xs.slice(0, trees.count)];
      const west = (list: number[]): number[] => list.filter((x) => x < 0);
      assert.deepEqual(west(drawn), west(all), `round ${round}, frame ${frame}`);
      if (frame >= 70) assert.deepEqual(drawn, all);
      culled += all.length - drawn.length;
    }
    assert.ok(culled > 0);
  }
});

test('update ranges do not pile up', async () => {
  const ridge = new Ridge();
  const trees = ridge.plant(-70, 100);
  const size = new THREE.InstancedBufferAttribute(new Float32Array(2), 1);
  trees.geometry.setAttribute('size', size);
  trees.setColorAt(0, new THREE.Color());
  await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  for (let frame = 1; frame <= 50; frame++) {
    for (const attribute of [trees.instanceColor ?? size, size]) {
      attribute.setX(0, frame).addUpdateRange(0, 1);
      attribute.needsUpdate = true;
    }
    const standIn = ridge.render().meshes.at(-1) as THREE.InstancedMesh;
    assert.deepEqual(
      [standIn.instanceColor?.getX(0), standIn.geometry.attributes.size.getX(0)],
      [frame, frame],
    );
  }
  assert.deepEqual([trees.instanceColor?.updateRanges.length, size.updateRanges.length], [1, 1]);
});

test('an attribute, an index or a geometry that is replaced is drawn', async () => {
  const ridge = new Ridge();
  const trees = ridge.plant(-70, 100);
  trees.geometry.setAttribute('size', new THREE.InstancedBufferAttribute(new Float32Array(2), 1));
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  const changes = [
    () => trees.geometry.setAttribute('uv', trees.geometry.attributes.uv.clone()),
    () => trees.geometry.setIndex(trees.geometry.index?.clone() ?? null),
    () => trees.geometry.deleteAttribute('uv'),
    () => (trees.geometry = new THREE.ConeGeometry()),
    () =>
      (trees.instanceMatrix = new THREE.InstancedBufferAttribute(trees.instanceMatrix.array, 16)),
  ];
  for (const change of changes) {
    ridge.render();
    change();
    const { geometry } = ridge.render().meshes.at(-1) as THREE.Mesh;
    assert.equal(geometry.attributes.uv, trees.geometry.attributes.uv, String(change));
    assert.equal(geometry.index, trees.geometry.index);
    await ridge.settle(culler, 20);
    assert.deepEqual(ridge.render().xs, [-70], String(change));
  }
});

test('arrays that are freed, or only on the GPU, are culled by their spheres', async () => {
  const free = (attribute: unknown): unknown => Object.assign(attribute as object, { array: null });
  for (const early of [true, false]) {
    const ridge = new Ridge();
    const trees = ridge.plant(-70, 100);
    const freeAll = (): void => {
      for (const { geometry } of [ridge.crate, trees, ...(early ? [] : [ridge.ground])]) {
        geometry.computeBoundingSphere();
        [geometry.index, geometry.attributes.position].forEach(free);
      }
    };
    if (early) freeAll();
    await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
    if (!early) freeAll();
    assert.deepEqual([ridge.shows(), ridge.render().xs], [false, [-70]]);
  }

  const ridge = new Ridge();
  const position = new THREE.GLBufferAttribute({}, 5126, 3, 4, 3);
  ridge.crate.geometry.setAttribute('position', position as never);
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  assert.ok(ridge.shows());
  assert.match(culler.explain(ridge.crate) ?? '', /only on the GPU/);
  ridge.crate.geometry.boundingSphere = new THREE.Sphere(new THREE.Vector3(), 8);
  assert.ok(!ridge.shows());
});

test('a matrix of zeros draws nothing, and one that the world cannot hold is always drawn', async () => {
  for (const early of [true, false]) {
    const ridge = new Ridge();
    const trees = ridge.plant(-60, -70, 100, 110, 120, 130);
    trees.boundingSphere = new THREE.Sphere(new THREE.Vector3(), 999);
    const spoil = (): void => {
      trees.instanceMatrix.array.fill(0, 0, 16);
      trees.setMatrixAt(3, at(110).scale(new THREE.Vector3()));
      trees.instanceMatrix.array[16 * 4 + 3] = 0.5;
      trees.setMatrixAt(5, at(130, NaN));
      trees.instanceMatrix.needsUpdate = true;
    };
    if (early) spoil();
    await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
    ridge.render();
    spoil();
    assert.deepEqual(ridge.render().xs, [-70, 120, 130]);
  }
});

test('any ground hides: turned, quantised, irregular, interleaved, in a group or not named', async () => {
  const changes: ((ground: THREE.Mesh) => unknown)[] = [
    (ground) => (ground.rotation.y = 0.3),
    (ground) => {
      const { array } = ground.geometry.scale(1 / 200, 1 / 200, 1 / 200).attributes.position;
      const shorts = Int16Array.from(array, (value) => 32767 * value);
      ground.geometry.setAttribute('position', new THREE.BufferAttribute(shorts, 3, true));
      ground.scale.setScalar(200);
    },
    ({ geometry: { attributes } }) =>
      attributes.position.array.forEach((value, i, all) => (all[i] = value + Math.sin(i))),
    ({ geometry }) => {
      const { array, count } = geometry.attributes.position;
      const data = new Float32Array(5 * count).map((_, i) =>
        i % 5 < 2 ? 7 : array[3 * Math.floor(i / 5) + (i % 5) - 2],
      );
      geometry.setAttribute(
        'position',
        new THREE.InterleavedBufferAttribute(new THREE.InterleavedBuffer(data, 5), 3, 2),
      );
    },
    (ground) => (ground.geometry = groundMesh(-200, 200, 2).geometry.rotateY(0.1)),
  ];
  for (const change of changes) {
    for (const how of ['group', 'fit', 'unnamed']) {
      const ridge = new Ridge();
      const terrain = new THREE.Group().add(ridge.ground);
      ridge.scene.add(terrain);
      change(ridge.ground);
      const fit = { objects: [{ mesh: ridge.ground, brushes: 'fit' as const }] };
      await SceneCuller.attach(
        ridge.scene,
        how === 'group' ? { terrain } : how === 'fit' ? fit : {},
      );
      assert.ok(!ridge.shows(), `${how} ${String(change)}`);
      ridge.crate.position.y = 90;
      assert.ok(ridge.shows());
    }
  }
});

test('an edit to the ground counts in the next render, with ranges or without', async () => {
  for (const ranged of [true, false]) {
    const ridge = new Ridge();
    const position = ridge.ground.geometry.attributes.position as THREE.BufferAttribute;
    const built = position.array.slice();
    await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
    for (const dug of [false, true, false]) {
      for (let i = 20 * 41; i < 21 * 41; i++) position.setY(i, dug ? 0 : built[3 * i + 1]);
      if (ranged) position.addUpdateRange(3 * 20 * 41, 3 * 41);
      position.needsUpdate = true;
      assert.equal(ridge.shows(), dug);
      position.clearUpdateRanges();
    }
  }
});

test('chunks of ground come and go', async () => {
  const ridge = new Ridge();
  const [west, middle, east] = [groundMesh(-200, -40), groundMesh(-40, 40), groundMesh(40, 200)];
  const terrain = new THREE.Group().add(west, middle, east);
  ridge.scene.remove(ridge.ground).add(terrain);
  const culler = await SceneCuller.attach(ridge.scene, { terrain });
  terrain.remove(east);
  assert.ok(!ridge.shows());
  terrain.remove(middle);
  assert.ok(ridge.shows());
  terrain.add(middle);
  assert.ok(!ridge.shows());

  const finer = groundMesh(-40, 40, 5);
  terrain.remove(middle).add(finer);
  assert.ok(ridge.shows());
  assert.match(culler.explain(finer) ?? '', /new/);
  await ridge.settle(culler);
  assert.ok(!ridge.shows());
  terrain.remove(finer);
  assert.ok(ridge.shows());
});

test('instanced meshes come and go, and those that have gone are let go of', async () => {
  const ridge = new Ridge();
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  for (const count of [2, 9000, 600, 2]) {
    const trees = ridge.plant(-70, ...Array.from({ length: count - 1 }, (_, i) => 80 + i / 100));
    assert.ok(ridge.render().xs.includes(-70));
    await ridge.settle(culler, 2);
    const { meshes, xs } = ridge.render();
    assert.deepEqual(xs, [-70]);

    let disposed = false;
    (meshes.at(-1) as THREE.InstancedMesh).addEventListener('dispose', () => (disposed = true));
    trees.removeFromParent();
    await ridge.settle(culler, 40);
    assert.ok(disposed);
  }
});

test('hiding goes on at once when the whole scene is shifted', async () => {
  for (const how of ['mesh', 'heights', 'unnamed']) {
    const ridge = new Ridge();
    ridge.plant(-70, ...new Array<number>(999).fill(100));
    const terrain = how === 'mesh' ? ridge.ground : how === 'heights' ? ridgeHeights : undefined;
    const culler = await SceneCuller.attach(ridge.scene, { terrain });
    for (const shift of [new THREE.Vector3(-1000.1, 30, 77), new THREE.Vector3(5e6, 0, 0.3)]) {
      ridge.render();
      for (const object of [...ridge.scene.children, ridge.camera]) object.position.add(shift);
      if (how === 'heights') culler.shiftOrigin(shift);
      const { meshes, xs } = ridge.render();
      assert.deepEqual([meshes.includes(ridge.crate), xs], [false, [-70]], how);
    }
  }
});

test('a wall that moves hides nothing until it stands still again', async () => {
  const ridge = new Ridge();
  const wall = new THREE.Mesh(new THREE.BoxGeometry(2, 90, 90), ridge.crate.material);
  ridge.scene.add(
    wall.translateX(-60),
    ridge.crate.clone().translateZ(30),
    ridge.crate.clone().translateZ(-30),
  );
  ridge.ground.removeFromParent();
  const culler = await SceneCuller.attach(ridge.scene);
  assert.ok(!ridge.shows());
  for (const [z, shown] of [
    [60, true],
    [1, false],
  ] as const) {
    wall.position.z = z;
    assert.ok(ridge.shows());
    await ridge.settle(culler);
    assert.equal(ridge.shows(), shown);
  }
});

test('many cheap instances that all move are left to three.js until they stop', async () => {
  const ridge = new Ridge();
  const trees = ridge.plant(...new Array<number>(2000).fill(100));
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  for (let frame = 1; frame < 12; frame++) {
    for (let i = 0; i < trees.count; i++) trees.setMatrixAt(i, at(100 + frame));
    trees.instanceMatrix.needsUpdate = true;
    assert.ok(ridge.shows(trees));
    assert.match(culler.explain(trees) ?? '', /cost more/);
  }
  await ridge.settle(culler);
  assert.deepEqual(ridge.render().xs, []);
});

test('attaching a large scene lets the page run, and sees what changes meanwhile', async () => {
  const ridge = new Ridge();
  const trees = ridge.plant(...Array.from({ length: 60_000 }, (_, i) => 80 + i / 1000));
  const moved: number[] = [];
  const timer = setInterval(() => {
    if (moved.length < 100) trees.setMatrixAt(moved.push(-70), at(-70, 5, 2 * moved.length - 20));
  });
  await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  clearInterval(timer);
  assert.ok(moved.length > 2);
  trees.material.alphaTest = 0;
  assert.ok(ridge.render().xs.filter((x) => x === -70).length >= Math.min(moved.length, 25));
});

test("React's strict mode may attach twice, and dispose of the first", async () => {
  const ridge = new Ridge();
  const first = SceneCuller.attach(ridge.scene).then((culler) => culler.dispose());
  await Promise.all([first, SceneCuller.attach(ridge.scene)]);
  assert.ok(!ridge.shows());
});

test('a frozen camera decides what is drawn, and the frustum alone can be counted', async () => {
  const ridge = new Ridge();
  ridge.plant(-70, 100, -900);
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  culler.frozenCamera = ridge.camera.clone();
  ridge.camera.position.set(50, 5, 0);
  assert.deepEqual([ridge.shows(), culler.stats.drawn, culler.countInFrustum()], [false, 1, 3]);
  culler.frozenCamera = null;
  assert.ok(ridge.shows());
});

test('errors use the names that the caller wrote', async () => {
  const { scene, crate } = new Ridge();
  const inverted = { box: { min: [1, 1, 1], max: [0, 0, 0] } };
  const cases: [object, RegExp][] = [
    [{ terrainErrorRadians: 5 }, /^terrainErrorRadians is 5/],
    [{ terrain: { ...ridgeHeights, tileCells: 3 } }, /^terrain\.tileCells is 3/],
    [{ terrain: 'ground' }, /^terrain must be a Mesh/],
    [{ maxMovers: -1 }, /^maxMovers is -1/],
    [{ objects: [{ mesh: crate, brushes: [inverted] }] }, /^objects\[0\]\.brushes\[0\]/],
  ];
  for (const [options, message] of cases) {
    await assert.rejects(SceneCuller.attach(scene, options), failure('argument', message));
  }
});

test('a view in which culling only costs is left to three.js, until the camera jumps', async (t) => {
  let now = 0;
  const ridge = new Ridge();
  for (let i = 0; i < 40; i++) ridge.scene.add(ridge.crate.clone().translateZ(i - 20));
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  t.mock.method(performance, 'now', () => now++);
  const culledRenders = (): number =>
    Array.from({ length: 100 }).filter(
      () => ridge.render().meshes.length > 0 && !culler.stats.refusal,
    ).length;
  const low = ridge.camera.clone();
  ridge.camera.position.set(100, 300, 0);
  ridge.camera.lookAt(100, 0, 0);
  const tried = culledRenders();
  assert.ok(tried > 8 && tried < 16, `${tried} were culled`);
  assert.match(culler.stats.refusal ?? '', /costs more/);
  ridge.camera.copy(low);
  assert.equal(culledRenders(), 100);
});
