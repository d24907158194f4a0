// Scenes in which culling may cost more than it saves, and some in which it should pay.
import type { SceneCullerOptions } from 'hulldown/three';
import * as THREE from 'three';

const { seededRandom } = THREE.MathUtils;

const SIZE = 2000;

function height(x: number, z: number): number {
  return 40 * Math.sin(x / 110) * Math.cos(z / 140) + 15 * Math.sin((x + z) / 61);
}

export class Land {
  readonly scene = new THREE.Scene();
  readonly camera = new THREE.PerspectiveCamera(60, 16 / 9, 0.5, 6000);
  readonly material = new THREE.MeshLambertMaterial();
  readonly ground: THREE.Mesh;
  options: SceneCullerOptions;
  /** The application's own work in a frame, which is not timed. */
  change: (frame: number) => void = () => undefined;

  constructor(
    cells: number,
    private readonly flying: boolean,
  ) {
    seededRandom(1);
    const geometry = new THREE.PlaneGeometry(SIZE, SIZE, cells, cells).rotateX(-Math.PI / 2);
    const { position } = geometry.attributes;
    for (let i = 0; i < position.count; i++)
      position.setY(i, height(position.getX(i), position.getZ(i)));
    this.ground = new THREE.Mesh(geometry, this.material);
    this.scene.add(this.ground, new THREE.HemisphereLight());
    this.options = { terrain: this.ground };
  }

  advance(frame: number): void {
    const x = -900 + 0.2 * frame;
    this.camera.position.set(x, this.flying ? 1900 : height(x, 40) + 6, 40);
    this.camera.lookAt(0, 0, 0);
    this.change(frame);
  }

  pose(): THREE.Matrix4 {
    const [x, z] = [SIZE * (seededRandom() - 0.5), SIZE * (seededRandom() - 0.5)];
    return new THREE.Matrix4()
      .makeRotationY(7 * seededRandom())
      .setPosition(x, height(x, z) + 3, z);
  }

  instances(count: number): THREE.InstancedMesh {
    const mesh = new THREE.InstancedMesh(new THREE.ConeGeometry(2, 10, 6), this.material, count);
    for (let i = 0; i < count; i++) mesh.setMatrixAt(i, this.pose());
    this.scene.add(mesh);
    return mesh;
  }

  meshes(count: number): THREE.Mesh[] {
    const geometry = new THREE.BoxGeometry(4, 6, 4);
    return Array.from({ length: count }, () => {
      const mesh = new THREE.Mesh(geometry, this.material);
      mesh.applyMatrix4(this.pose());
      this.scene.add(mesh);
      return mesh;
    });
  }
}

function moveInstances(land: Land, count: number, moving: number): void {
  const { instanceMatrix } = land.instances(count);
  land.change = (frame) => {
    for (let i = 0; i < moving; i++) instanceMatrix.array[16 * i + 12] += Math.sin(frame + i);
    if (moving < count) instanceMatrix.addUpdateRange(0, 16 * moving);
    instanceMatrix.needsUpdate = true;
  };
}

/** For each, the cells along the ground's side, and what stands on it. */
export const scenes: Record<string, [number, (land: Land) => unknown]> = {
  '100 meshes': [64, (land) => land.meshes(100)],
  '4,000 meshes': [64, (land) => land.meshes(4000)],
  '4,000 meshes, no options': [
    64,
    (land) => {
      land.meshes(4000);
      land.options = {};
    },
  ],
  '4,000 moving meshes': [
    64,
    (land) => {
      const meshes = land.meshes(4000);
      land.change = (frame) =>
        meshes.forEach((mesh, i) => (mesh.position.x += Math.sin(frame + i)));
    },
  ],
  '10,000 moving instances': [64, (land) => moveInstances(land, 10_000, 10_000)],
  '20,000 instances, 100 moving': [64, (land) => moveInstances(land, 20_000, 100)],
  'a BatchedMesh of 4,000': [
    64,
    (land) => {
      const batch = new THREE.BatchedMesh(4000, 24, 36, land.material);
      const box = batch.addGeometry(new THREE.BoxGeometry(4, 6, 4));
      for (let i = 0; i < 4000; i++) batch.setMatrixAt(batch.addInstance(box), land.pose());
      land.scene.add(batch);
    },
  ],
  'one of 66,049 vertices edited': [
    256,
    (land) => {
      land.meshes(100);
      const { position } = land.ground.geometry.attributes;
      land.change = (frame) => {
        position.setY(30_000, position.getY(30_000) + Math.sin(frame));
        position.needsUpdate = true;
      };
    },
  ],
};
