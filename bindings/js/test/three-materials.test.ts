// What materials, callbacks and cameras let the adapter assume. browser/ checks the pixels.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { SceneCuller } from 'hulldown/three';
import * as THREE from 'three';
import { at, Ridge, ridgeHeights } from './ridge.js';

const patch = (material: THREE.Material): void => {
  material.onBeforeCompile = () => undefined;
};

/** The three ways in which ground is given. */
const terrains = [
  (ridge: Ridge) => ({ terrain: ridge.ground }),
  () => ({ terrain: ridgeHeights }),
  () => ({}),
];

test('ground hides nothing while it may not cover what is behind it, and stats say why', async () => {
  const changes: ((ridge: Ridge) => unknown)[] = [
    ({ ground }) => (ground.material.alphaTest = 0.5),
    ({ ground }) => (ground.material.colorWrite = false),
    ({ ground }) => (ground.material.depthWrite = false),
    ({ ground }) => (ground.material.polygonOffset = true),
    ({ ground }) => (ground.material.clippingPlanes = [new THREE.Plane()]),
    ({ ground }) =>
      Object.assign(ground.material, { stencilWrite: true, stencilFunc: THREE.EqualStencilFunc }),
    ({ scene }) => (scene.overrideMaterial = new THREE.MeshBasicMaterial({ side: THREE.BackSide })),
    ({ scene }) => (scene.overrideMaterial = new THREE.MeshBasicMaterial({ wireframe: true })),
    ({ scene }) => (scene.overrideMaterial = new THREE.ShaderMaterial()),
    ({ camera }) => camera.projectionMatrix.scale(new THREE.Vector3(-1, 1, 1)),
    ({ renderer }) => Object.assign(renderer, { getRenderTarget: () => ({ depthBuffer: false }) }),
    ({ ground }) => (ground.onAfterRender = (renderer) => renderer.clearDepth()),
    ({ scene }) =>
      scene.add(
        new THREE.Mesh(
          new THREE.PlaneGeometry(),
          new THREE.MeshBasicMaterial({ depthFunc: THREE.AlwaysDepth }),
        ),
      ),
  ];
  for (const optionsOf of terrains) {
    for (const change of changes) {
      const ridge = new Ridge();
      const culler = await SceneCuller.attach(ridge.scene, optionsOf(ridge));
      assert.ok(!ridge.shows());
      change(ridge);
      assert.ok(ridge.shows(), `${String(optionsOf)} ${String(change)}`);
      assert.notDeepEqual(culler.stats.reasons, {}, String(change));
    }
  }
});

test('ground hides for just the renders that draw it', async () => {
  for (const optionsOf of terrains) {
    const ridge = new Ridge();
    await SceneCuller.attach(ridge.scene, optionsOf(ridge));
    ridge.crate.layers.enable(1);
    for (const layer of [0, 1, 0, 1]) {
      ridge.camera.layers.set(layer);
      assert.equal(ridge.shows(), layer === 1, String(optionsOf));
    }
    ridge.camera.layers.set(0);
    ridge.scene.overrideMaterial = new THREE.MeshNormalMaterial();
    assert.ok(!ridge.shows());
    ridge.ground.removeFromParent();
    assert.ok(ridge.shows());
  }
});

test('ground that three.js drops by a stale sphere hides nothing', async () => {
  for (const optionsOf of [terrains[0], terrains[2]]) {
    const ridge = new Ridge();
    ridge.ground.geometry.boundingSphere = new THREE.Sphere(new THREE.Vector3(-900, 0, 0), 1);
    await SceneCuller.attach(ridge.scene, optionsOf(ridge));
    assert.ok(ridge.shows());
  }
});

test('a mesh that a shader may move hides nothing', async () => {
  const shaders: ((ground: THREE.Mesh) => unknown)[] = [
    (ground) => patch(ground.material as THREE.Material),
    (ground) => (ground.material = new THREE.ShaderMaterial()),
    (ground) =>
      (ground.material = new THREE.MeshStandardMaterial({ displacementMap: new THREE.Texture() })),
    (ground) =>
      Object.assign(ground.material, { positionNode: { isNode: true, getChildren: () => [] } }),
  ];
  for (const [i, shade] of [...shaders, ...shaders].entries()) {
    const ridge = new Ridge();
    const early = i < shaders.length;
    if (early) shade(ridge.ground);
    const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
    if (!early) shade(ridge.ground);
    assert.ok(ridge.shows(), String(shade));
    assert.match(Object.keys(culler.stats.reasons).join(), /shader/);
  }
});

test('heights hide while a mesh that a shader raises is drawn, whether it is named or found', async () => {
  for (const named of [true, false]) {
    const ridge = new Ridge();
    ridge.ground.geometry.scale(1, 0, 1);
    patch(ridge.ground.material);
    const water = new THREE.Mesh(ridge.ground.geometry, new THREE.MeshBasicMaterial());
    ridge.scene.add(water.translateY(-20));
    await SceneCuller.attach(ridge.scene, {
      terrain: { ...ridgeHeights, mesh: named ? ridge.ground : undefined },
    });
    for (const visible of [true, false, true]) {
      ridge.ground.visible = visible;
      assert.equal(ridge.shows(), !visible);
    }
  }
});

test('a mesh that a shader may move is culled only by bounds that were given', async () => {
  const sphere = (radius: number) => new THREE.Sphere(new THREE.Vector3(), radius);
  const box = (size: number) =>
    new THREE.Box3().setFromCenterAndSize(new THREE.Vector3(), new THREE.Vector3(8, size, 8));
  const cases: [(geometry: THREE.BufferGeometry) => unknown, number | undefined, boolean][] = [
    [() => undefined, undefined, true],
    [(geometry) => geometry.computeBoundingBox(), undefined, true],
    [(geometry) => geometry.computeBoundingSphere(), undefined, true],
    [(geometry) => (geometry.boundingSphere = sphere(12)), undefined, false],
    [(geometry) => (geometry.boundingSphere = sphere(90)), undefined, true],
    [(geometry) => (geometry.boundingBox = box(24)), undefined, false],
    [(geometry) => (geometry.boundingBox = box(240)), undefined, true],
    [() => undefined, 5, false],
    [() => undefined, 90, true],
  ];
  for (const [give, margin, shown] of cases) {
    const ridge = new Ridge();
    const trees = ridge.plant(100);
    for (const mesh of [ridge.crate, trees]) {
      patch(mesh.material);
      give(mesh.geometry);
    }
    const objects = margin ? [ridge.crate, trees].map((mesh) => ({ mesh, margin })) : [];
    await SceneCuller.attach(ridge.scene, { terrain: ridge.ground, objects });
    const { meshes, xs } = ridge.render();
    assert.deepEqual(
      [meshes.includes(ridge.crate), xs.length > 0],
      [shown, shown],
      `${String(give)} ${String(margin)}`,
    );
  }
});

test('instances keep their indices where a shader reads them, and go when all are hidden', async () => {
  const ridge = new Ridge();
  const [mixed, behind] = [ridge.plant(100, -60), ridge.plant(110, 120)];
  mixed.material = behind.material = new THREE.ShaderMaterial({ vertexShader: 'gl_InstanceID' });
  const objects = [mixed, behind].map((mesh) => ({ mesh, margin: 1 }));
  const culler = await SceneCuller.attach(ridge.scene, { terrain: ridge.ground, objects });
  assert.deepEqual(ridge.render().xs, [100, -60]);
  assert.match(culler.explain(mixed) ?? '', /in their places/);
});

test('a wall hides from the sides that three.js draws', async () => {
  const { FrontSide, BackSide, DoubleSide } = THREE;
  const mirror = new THREE.Matrix4().makeScale(-1, 1, 1);
  const cases: [THREE.Side, 'plain' | 'mirrored' | 'instance' | 'mirrored instance', boolean][] = [
    [FrontSide, 'plain', false],
    [BackSide, 'plain', true],
    [DoubleSide, 'plain', false],
    [FrontSide, 'mirrored', true],
    [BackSide, 'mirrored', false],
    [FrontSide, 'instance', false],
    [BackSide, 'mirrored instance', true],
  ];
  for (const [side, how, shown] of cases) {
    const ridge = new Ridge();
    const facingWest = new THREE.PlaneGeometry(90, 90).rotateY(-Math.PI / 2);
    const material = new THREE.MeshBasicMaterial({ side });
    const wall = how.includes('instance')
      ? new THREE.InstancedMesh(facingWest, material, 1)
      : new THREE.Mesh(facingWest, material);
    if (wall instanceof THREE.InstancedMesh)
      wall.setMatrixAt(0, how === 'instance' ? at(0) : mirror);
    else if (how === 'mirrored') wall.scale.x = -1;
    ridge.scene.remove(ridge.ground).add(wall);
    await SceneCuller.attach(ridge.scene);
    assert.equal(ridge.shows(), shown, `${side} ${how}`);
  }
});

test('only the groups that are drawn and opaque hide', async () => {
  const ridge = new Ridge();
  const [opaque, glass] = [{}, { transparent: true }].map(
    (look) => new THREE.MeshBasicMaterial(look),
  );
  const house = new THREE.Mesh(
    new THREE.BoxGeometry(20, 90, 90),
    new Array<THREE.Material>(6).fill(opaque),
  );
  ridge.scene.remove(ridge.ground).add(house);
  const culler = await SceneCuller.attach(ridge.scene);
  const west = 1;
  for (const [material, shown] of [
    [opaque, false],
    [glass, true],
    [opaque, false],
  ] as const) {
    house.material[west] = material;
    if (shown) assert.ok(ridge.shows());
    await ridge.settle(culler);
    assert.equal(ridge.shows(), shown);
  }
  house.geometry.setDrawRange(12, Infinity);
  assert.ok(ridge.shows());
});

test('a depth buffer that is cleared late spares only what is drawn after it', async () => {
  const ridge = new Ridge();
  const overlay = ridge.crate.clone();
  const clearer = new THREE.Mesh(new THREE.BoxGeometry(), ridge.crate.material);
  const wipe = (renderer: THREE.WebGLRenderer): void => renderer.clearDepth();
  clearer.onBeforeRender = (renderer) => wipe(renderer);
  ridge.scene.add(Object.assign(new THREE.Group().add(clearer, overlay), { renderOrder: 9 }));
  await SceneCuller.attach(ridge.scene, { terrain: ridge.ground });
  assert.deepEqual([ridge.shows(overlay), ridge.shows()], [true, false]);
});
