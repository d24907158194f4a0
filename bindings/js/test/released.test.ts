// Programs that were written against release 1.2.0 of the package. They must go on passing as they are.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as hulldown from 'hulldown';
import { SceneCuller, type SceneCullerOptions } from 'hulldown/three';
import * as THREE from 'three';
import { failure, seed } from './support.js';

/** A ridge 40 m high along x = 0, and a camera west of it. */
function stage(xs = [-150, 150]) {
  const geometry = new THREE.PlaneGeometry(400, 200, 4, 2);
  for (const i of [2, 7, 12]) geometry.attributes.position.setZ(i, 40);
  const ground = new THREE.Mesh(geometry, new THREE.MeshBasicMaterial());
  ground.rotation.x = -Math.PI / 2;
  const trees = new THREE.InstancedMesh(
    new THREE.BoxGeometry(6, 20, 6),
    // Cut out, as leaves are. They stand in line, and solid ones would hide each other.
    new THREE.MeshBasicMaterial({ alphaTest: 0.5 }),
    xs.length,
  );
  xs.forEach((x, i) => {
    trees.setMatrixAt(i, new THREE.Matrix4().makeTranslation(x, 10, 0));
  });
  const camera = new THREE.PerspectiveCamera();
  camera.position.set(-195, 2, 0);
  camera.lookAt(0, 2, 0);
  return { scene: new THREE.Scene().add(ground, trees), ground, trees, camera };
}

/** Walks a scene as a renderer does. Gives the x of each instance, by its geometry's type. */
function render({ scene, camera }: ReturnType<typeof stage>): Record<string, number[]> {
  const renderer = { isWebGLRenderer: true, clippingPlanes: [], shadowMap: {} };
  const drawn: Record<string, number[]> = {};
  scene.updateMatrixWorld();
  camera.updateMatrixWorld();
  Reflect.apply(Reflect.get(scene, 'onBeforeRender'), scene, [renderer, scene, camera]);
  scene.traverseVisible((object) => {
    if (!(object instanceof THREE.InstancedMesh) || !object.layers.test(camera.layers)) return;
    const { geometry, count, instanceMatrix } = object as THREE.InstancedMesh;
    drawn[geometry.type] = Array.from(
      { length: count },
      (_, i) => instanceMatrix.array[16 * i + 12],
    );
  });
  Reflect.apply(Reflect.get(scene, 'onAfterRender'), scene, [renderer, scene, camera]);
  return drawn;
}

test('a terrain mesh hides, in one piece or in several, indexed or not', async () => {
  const split = (ground: THREE.Mesh): THREE.Mesh[] =>
    [0, 24].map((start) => {
      const half = new THREE.Mesh(ground.geometry.toNonIndexed(), ground.material);
      half.geometry.setDrawRange(start, 24);
      ground.add(half);
      return half;
    });
  for (const terrainOf of [(ground: THREE.Mesh) => ground, split]) {
    const place = stage();
    await SceneCuller.attach(place.scene, { terrain: terrainOf(place.ground) });
    assert.deepEqual(render(place), { BoxGeometry: [-150] });
  }
});

test('terrain hides nothing where it is not drawn', async () => {
  const changes: ((ground: ReturnType<typeof stage>['ground']) => unknown)[] = [
    (ground) => (ground.visible = false),
    (ground) => (ground.material.wireframe = true),
    (ground) => (ground.material.transparent = true),
    (ground) => (ground.position.y = -39),
    (ground) => (ground.position.z = 500),
    (ground) => (ground.rotation.x = 1),
    (ground) => ground.geometry.setIndex([0, 5, 1, 5, 6, 1, 8, 13, 9, 13, 14, 9]),
    (ground) => ground.removeFromParent(),
  ];
  for (const change of changes) {
    const place = stage();
    await SceneCuller.attach(place.scene, { terrain: place.ground });
    change(place.ground);
    assert.deepEqual(render(place), { BoxGeometry: [-150, 150] }, String(change));
  }
});

test('terrain that is given as heights hides, and can be edited', async () => {
  const place = stage();
  const heights = [0, 0, 40, 0, 0, 0, 0, 40, 0, 0];
  const terrain = { heights, columns: 5, rows: 2, cell: [100, 200], origin: [-200, 0, -100] };
  const culler = await SceneCuller.attach(place.scene, { terrain });
  assert.deepEqual(render(place), { BoxGeometry: [-150] });
  culler.editTerrain({ column: 2, row: 0, columns: 1, rows: 2, heights: [0, 0] });
  assert.deepEqual(render(place), { BoxGeometry: [-150, 150] });
});

test('each instance is drawn once, at the level for its distance', async () => {
  const place = stage([-60, -180, -120, -170, -20]);
  const levels = [
    { distance: 50, geometry: new THREE.ConeGeometry() },
    { distance: 100, geometry: new THREE.OctahedronGeometry() },
  ];
  await SceneCuller.attach(place.scene, {
    objects: [{ mesh: place.trees, levels, drawDistance: 150 }],
  });
  assert.deepEqual(render(place), {
    BoxGeometry: [-180, -170],
    ConeGeometry: [-120],
    OctahedronGeometry: [-60],
  });
  place.trees.setMatrixAt(4, new THREE.Matrix4().makeTranslation(-130, 10, 0));
  place.trees.instanceMatrix.needsUpdate = true;
  assert.deepEqual(render(place).ConeGeometry, [-120, -130]);
  place.trees.count = 4;
  place.camera.zoom = 2;
  assert.deepEqual(render(place), { BoxGeometry: [-180, -120, -170], ConeGeometry: [-60] });
});

test('instances stay right as the list changes from frame to frame', async () => {
  THREE.MathUtils.seededRandom(seed);
  const random = (): number => Math.round(400 * THREE.MathUtils.seededRandom());
  const xs = Array.from({ length: 500 }, random);
  const place = stage(xs);
  const levels = [{ distance: 100, geometry: new THREE.ConeGeometry() }];
  await SceneCuller.attach(place.scene, { objects: [{ mesh: place.trees, levels }] });
  // It sees every tree from anywhere on their line.
  Object.assign(place, { camera: new THREE.OrthographicCamera(-900, 900, 900, -900, -900, 900) });
  for (let frame = 0; frame < 50; frame++) {
    const eye = frame % 5 ? place.camera.position.x + 3 : random() + 0.5;
    place.camera.position.set(eye, 10, 0);
    const { BoxGeometry: near = [], ConeGeometry: far = [] } = render(place) as Partial<
      Record<string, number[]>
    >;
    assert.deepEqual(
      near,
      xs.filter((x) => Math.abs(x - eye) < 100),
    );
    assert.deepEqual(
      far,
      xs.filter((x) => Math.abs(x - eye) > 100),
    );
  }
});

test('between renders and after dispose, the scene is as it was', async () => {
  const place = stage();
  let calls = 0;
  place.scene.onBeforeRender = () => calls++;
  place.scene.updateMatrixWorld();
  const before = JSON.stringify(place.scene.toJSON());
  const culler = await SceneCuller.attach(place.scene, { terrain: place.ground });
  render(place);
  assert.equal(JSON.stringify(place.scene.toJSON()), before);
  await assert.rejects(SceneCuller.attach(place.scene), failure('argument', /already/));
  culler.dispose();
  assert.deepEqual(render(place), { BoxGeometry: [-150, 150] });
  assert.equal(calls, 2);
  assert.throws(
    () => {
      culler.editTerrain({ column: 0, row: 0, columns: 1, rows: 1 });
    },
    failure('disposed', /./),
  );
});

test('what cannot be followed is left to three.js, and named', async () => {
  const place = stage([150, 160]);
  const culler = await SceneCuller.attach(place.scene, { terrain: place.ground });
  assert.deepEqual(render(place), {});

  place.camera.aspect = NaN;
  place.camera.updateProjectionMatrix();
  assert.deepEqual(render(place), { BoxGeometry: [150, 160] });
  assert.match(culler.stats.refusal ?? '', /projection/);
  place.camera = stage().camera;

  place.trees.geometry.scale(1, 20, 1);
  assert.deepEqual(render(place), { BoxGeometry: [150, 160] });
  assert.deepEqual(culler.stats.unculled, [place.trees]);
});

test('bad options are refused with their cause', async () => {
  const { scene, ground, trees } = stage();
  const glass = new THREE.Mesh(trees.geometry, new THREE.MeshBasicMaterial({ transparent: true }));
  const level = { distance: 5, geometry: trees.geometry };
  const cases: [unknown, RegExp][] = [
    [{ objects: [trees] }, /objects\[0\] .*\{ mesh/],
    [{ objects: [{ mesh: trees }, { mesh: trees }] }, /twice/],
    [
      { objects: [{ mesh: trees, levels: [level, level] }] },
      /levels\[1\]\.distance must be above 5/,
    ],
    [{ objects: [{ mesh: trees, levels: [level], brushes: 'fit' }] }, /every level/],
    [{ objects: [{ mesh: glass, levels: [level] }] }, /THREE\.LOD/],
    [{ objects: [{ mesh: glass, brushes: 'fit' }] }, /see-through/],
    [{ terain: ground }, /"terain"/],
  ];
  for (const [options, message] of cases) {
    await assert.rejects(
      SceneCuller.attach(scene, options as SceneCullerOptions),
      failure('argument', message),
    );
  }
});

test('brushes that are given or fitted hide, as their mesh moves too', async () => {
  const box = { min: [-2, -40, -40], max: [2, 40, 40] };
  for (const brushes of ['fit', [{ box }]] as const) {
    const place = stage();
    const wall = new THREE.Mesh(new THREE.BoxGeometry(4, 80, 80), new THREE.MeshBasicMaterial());
    place.scene.add(wall).remove(place.ground);
    await SceneCuller.attach(place.scene, { objects: [{ mesh: wall, brushes }], maxMovers: 8 });
    for (const x of [0, 20, 170, -20]) {
      wall.position.x = x;
      assert.deepEqual(render(place), { BoxGeometry: x > 150 ? [-150, 150] : [-150] });
    }
  }
});

test('a mesh with a shader of its own keeps its levels, and is culled by its margin', async () => {
  for (const margin of [undefined, 1]) {
    const place = stage([-150, -50, 150]);
    place.trees.material.onBeforeCompile = () => undefined;
    const levels = [{ distance: 100, geometry: new THREE.ConeGeometry() }];
    const objects = [{ mesh: place.trees, levels, margin, drawDistance: margin ? 900 : 200 }];
    await SceneCuller.attach(place.scene, { terrain: place.ground, objects, quality: 7, up: 'y' });
    assert.deepEqual(render(place), { BoxGeometry: [-150], ConeGeometry: [-50] });
  }
});

test('the switches, the counts and the exports are there', async () => {
  const place = stage();
  const culler = await SceneCuller.attach(place.scene, { terrain: place.ground });
  assert.deepEqual([culler.enabled, culler.occlusion, culler.shadowOcclusion], [true, true, true]);
  render(place);
  const { objects, drawn, casters, unculled, refusal, milliseconds, cullMilliseconds } =
    culler.stats;
  assert.deepEqual([objects, drawn, casters, unculled, refusal], [2, 1, 0, [], null]);
  assert.ok(cullMilliseconds >= 0 && milliseconds >= cullMilliseconds);
  for (const name of ['occlusion', 'enabled'] as const) {
    culler[name] = false;
    assert.deepEqual(render(place), { BoxGeometry: [-150, 150] });
    culler[name] = true;
  }
  for (const name of ['HulldownError', 'World', 'brushesFromMesh', 'locateWasm'] as const) {
    assert.equal(typeof hulldown[name], 'function');
  }
});
