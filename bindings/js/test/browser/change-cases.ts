// Scenes that change in each way that three.js allows, and ground of any shape.
import * as THREE from 'three';
import type { Case, Stage } from './stage.js';

const { seededRandom } = THREE.MathUtils;

/** Renders for long enough that what is new gets added. */
function wait({ culler, draw }: Stage): void {
  for (let i = 0; culler && i < 40 && (i < 4 || culler.stats.busy); i++) draw();
}

/** Older releases have one geometry for each instance. */
function batchOf(stage: Stage, count: number): THREE.BatchedMesh {
  const shapes = [new THREE.BoxGeometry(40, 50, 4), new THREE.BoxGeometry(4, 8, 4)];
  const batch = stage.add(
    new THREE.BatchedMesh(count, 24 * count, 36 * count, stage.material.clone()),
  );
  const shared =
    'addInstance' in (batch as object) ? shapes.map((shape) => batch.addGeometry(shape)) : null;
  for (let i = 0; i < count; i++) {
    const shape = i % 4 ? 1 : 0;
    batch.setMatrixAt(
      shared ? batch.addInstance(shared[shape]) : batch.addGeometry(shapes[shape]),
      stage.pose(),
    );
  }
  return batch;
}

export const changeCases: Record<string, Case> = {
  'matrices and heights that are set just before the first render': (stage) => (frame) => {
    if (frame > 0) return;
    for (let i = 0; i < 200; i++) stage.trees.setMatrixAt(i, stage.pose());
    const { position } = stage.ground.geometry.attributes;
    for (let i = 0; i < position.count; i++) position.setY(i, 0.7 * position.getY(i) - 8);
  },

  'update ranges, as the culler is switched off, on and away': (stage) => (frame) => {
    const { trees, culler } = stage;
    if (culler) culler.enabled = frame !== 0;
    if (frame === 3) culler?.dispose();
    if (frame === 3) stage.culler = null;
    for (let i = 100 * frame; i < 100 * frame + 100; i++) {
      trees.setMatrixAt(i, stage.pose());
      trees.setColorAt(i, new THREE.Color('white'));
    }
    for (const attribute of [trees.instanceMatrix, trees.instanceColor ?? trees.instanceMatrix]) {
      attribute.clearUpdateRanges();
      if (frame > 0)
        attribute.addUpdateRange(100 * frame * attribute.itemSize, 100 * attribute.itemSize);
      attribute.needsUpdate = true;
    }
  },

  'attributes that are replaced': (stage) => {
    const { geometry } = stage.trees;
    geometry.setAttribute('unused', new THREE.InstancedBufferAttribute(new Float32Array(600), 1));
    return (frame) => {
      const normal = geometry.attributes.normal
        .clone()
        .applyMatrix4(new THREE.Matrix4().makeRotationY(frame));
      geometry.setAttribute('normal', normal);
      if (frame === 2)
        stage.trees.instanceColor = new THREE.InstancedBufferAttribute(
          new Float32Array(1800).fill(1),
          3,
        );
    };
  },

  'arrays that are freed on upload, and a GLBufferAttribute': (stage) => {
    const [house, ...others] = stage.houses(20);
    house.geometry = house.geometry.toNonIndexed();
    const { array, count } = house.geometry.attributes.position;
    const gl = stage.renderer.getContext();
    const buffer = gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, array, gl.STATIC_DRAW);
    house.geometry.computeBoundingSphere();
    house.geometry.setAttribute(
      'position',
      new THREE.GLBufferAttribute(buffer, gl.FLOAT, 3, 4, count) as never,
    );
    for (const { geometry } of [others[0], stage.ground, stage.trees]) {
      for (const attribute of Object.values(geometry.attributes) as THREE.BufferAttribute[]) {
        attribute.onUpload(() => Object.assign(attribute, { array: null }));
      }
    }
    return undefined;
  },

  'instances whose matrices are all zeros': (stage) => {
    stage.trees.computeBoundingSphere();
    stage.trees.instanceMatrix.array.fill(0, 0, 16 * 50);
    return undefined;
  },

  'two see-through instanced meshes in one place': (stage) => {
    const meshes = ['red', 'blue'].map((color) => {
      const mesh = stage.scatter(new THREE.BoxGeometry(20, 20, 20), 100);
      mesh.material = new THREE.MeshBasicMaterial({ color, transparent: true, opacity: 0.5 });
      mesh.boundingSphere = new THREE.Sphere(new THREE.Vector3(), 600);
      return mesh;
    });
    meshes[1].frustumCulled = false;
    return undefined;
  },

  'ground that is turned and irregular, with no options': (stage) => {
    const { position } = stage.ground.geometry.attributes;
    for (let i = 0; i < position.count; i++)
      position.setX(i, position.getX(i) + 5 * seededRandom());
    stage.ground.rotation.y = 0.02;
    stage.options = {};
    return undefined;
  },

  'a town with no ground and no options': (stage) => {
    for (const house of stage.houses(80)) house.scale.multiplyScalar(2);
    stage.ground.removeFromParent();
    stage.options = {};
    return undefined;
  },

  'chunks of ground and instanced meshes that come and go': (stage) => {
    const chunks = [0, 1, 2, 3].map((i) => {
      const chunk = stage.ground.clone();
      chunk.geometry = chunk.geometry.clone();
      chunk.geometry.setDrawRange(2400 * i, 2400);
      return chunk;
    });
    const terrain = new THREE.Group().add(...chunks.slice(1));
    stage.scene.remove(stage.ground).add(terrain);
    stage.options = { terrain };
    return (frame) => {
      if (frame === 1) terrain.remove(chunks[2]).add(chunks[0]);
      if (frame === 2) terrain.add(chunks[2]).remove(chunks[1]);
      if (frame !== 2) return;
      stage.trees.removeFromParent();
      stage.scatter(new THREE.BoxGeometry(2, 9, 2), 900);
      wait(stage);
    };
  },

  'an origin that shifts': (stage) => {
    stage.houses(10);
    const world = new THREE.Group().add(...stage.scene.children, stage.sun.target);
    stage.scene.add(world);
    return (frame) => {
      world.position.set(-128 * frame, 16 * frame, 1024 * frame);
      stage.camera.position.add(world.position);
    };
  },

  'a BatchedMesh, whose instances hide, move and are switched off': (stage) => {
    const batch = batchOf(stage, 160);
    stage.trees.visible = false;
    return (frame) => {
      stage.ground.visible = frame % 2 === 0;
      for (let i = 0; i < 10; i++) batch.setMatrixAt(20 * frame + i, stage.pose());
      for (let i = 0; i < 40; i++) batch.setVisibleAt(120 + i, i % 4 !== frame - 1);
    };
  },
};
