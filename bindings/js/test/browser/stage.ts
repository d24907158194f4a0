// A small hilly scene with a low sun, whose shadows reach far from their casters.
import type { SceneCuller, SceneCullerOptions } from 'hulldown/three';
import * as THREE from 'three';

const { seededRandom } = THREE.MathUtils;

export const SIZE = 600;
export const [WIDTH, HEIGHT] = [256, 144];

/** WebGPURenderer has all of it that the cases use. */
export type Renderer = THREE.WebGLRenderer;

/** Sets a stage up. It may give a function that changes the stage before each frame. */
export type Case = (stage: Stage) => ((frame: number) => unknown) | undefined;

export function webglRenderer(): Promise<Renderer> {
  const renderer = new THREE.WebGLRenderer({ stencil: true });
  renderer.setSize(WIDTH, HEIGHT);
  return Promise.resolve(renderer);
}

export class Stage {
  readonly scene = new THREE.Scene();
  readonly sun = new THREE.DirectionalLight('white', 3);
  readonly material = new THREE.MeshLambertMaterial();
  readonly ground = new THREE.Mesh(
    new THREE.PlaneGeometry(SIZE, SIZE, 40, 40),
    this.material.clone(),
  );
  readonly trees: THREE.InstancedMesh;
  camera: THREE.Camera = new THREE.PerspectiveCamera(60, 16 / 9, 0.5, 2000);
  options: SceneCullerOptions = { terrain: this.ground };
  /** Null in the play that has none. */
  culler: SceneCuller | null = null;
  /** False if nothing may safely be hidden. */
  culls = true;
  draw = (): void => this.renderer.render(this.scene, this.camera);

  constructor(
    seed: number,
    readonly renderer: Renderer,
  ) {
    seededRandom(seed);
    const position = this.ground.geometry.rotateX(-Math.PI / 2).getAttribute('position');
    for (let i = 0; i < position.count; i++)
      position.setY(i, height(position.getX(i), position.getZ(i)));
    this.ground.geometry.computeVertexNormals();
    this.ground.receiveShadow = true;

    this.sun.position.set(400, 130, 100);
    Object.assign(this.sun.shadow.camera, {
      left: -350,
      right: 350,
      top: 200,
      bottom: -200,
      far: 900,
    });
    this.sun.castShadow = true;
    this.scene.add(this.ground, this.sun, new THREE.AmbientLight('white', 0.5));
    this.trees = this.scatter(new THREE.ConeGeometry(2, 14, 4, 1, true).translate(0, 6, 0), 600);
  }

  /** Somewhere on the ground. */
  place(): THREE.Vector3 {
    const [x, z] = [SIZE * (seededRandom() - 0.5), SIZE * (seededRandom() - 0.5)];
    return new THREE.Vector3(x, height(x, z), z);
  }

  pose(): THREE.Matrix4 {
    const size = new THREE.Vector3().setScalar(0.6 + seededRandom());
    return new THREE.Matrix4()
      .makeRotationY(7 * seededRandom())
      .scale(size)
      .setPosition(this.place());
  }

  scatter(geometry: THREE.BufferGeometry, count: number): THREE.InstancedMesh {
    const mesh = new THREE.InstancedMesh(geometry, this.material, count);
    for (let i = 0; i < count; i++) {
      mesh.setMatrixAt(i, this.pose());
      mesh.setColorAt(i, new THREE.Color().setHSL(seededRandom(), 1, 0.5));
    }
    return this.add(mesh);
  }

  houses(count: number): THREE.Mesh[] {
    const geometry = new THREE.BoxGeometry(14, 24, 20);
    return Array.from({ length: count }, () => {
      const house = this.add(new THREE.Mesh(geometry, this.material));
      house.applyMatrix4(this.pose());
      return house;
    });
  }

  dispose(): void {
    this.sun.dispose();
  }

  add<T extends THREE.Object3D>(object: T): T {
    object.castShadow = object.receiveShadow = true;
    this.scene.add(object);
    return object;
  }

  /** Stands the camera somewhere, and points it across the middle. */
  wander(above: number): void {
    this.camera.position.copy(this.place()).y += above;
    this.camera.lookAt(0, 0, 0);
  }
}

export function height(x: number, z: number): number {
  return 22 * Math.sin(x / 37) * Math.cos(z / 43) + 12 * Math.sin((x + z) / 61);
}
