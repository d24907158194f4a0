// A ridge 40 m high along x = 0, a camera west of it, and a renderer that draws no pixels.
import * as THREE from 'three';

export function ridgeHeight(x: number): number {
  return Math.max(0, 40 - Math.abs(x));
}

/** Ground from `west` to `east`, and 400 m from north to south. */
export function groundMesh(
  west = -200,
  east = 200,
  cell = 10,
): THREE.Mesh<THREE.BufferGeometry, THREE.MeshBasicMaterial> {
  const geometry = new THREE.PlaneGeometry(east - west, 400, (east - west) / cell, 400 / cell);
  const { position } = geometry.rotateX(-Math.PI / 2).translate((west + east) / 2, 0, 0).attributes;
  for (let i = 0; i < position.count; i++) position.setY(i, ridgeHeight(position.getX(i)));
  return new THREE.Mesh(geometry, new THREE.MeshBasicMaterial());
}

export const ridgeHeights = {
  heights: new Float32Array(41 * 41).map((_, i) => ridgeHeight(10 * (i % 41) - 200)),
  columns: 41,
  rows: 41,
  cell: 10,
  origin: [-200, 0, -200],
};

export function at(x: number, y = 5, z = 0): THREE.Matrix4 {
  return new THREE.Matrix4().makeTranslation(x, y, z);
}

export class Ridge {
  readonly ground = groundMesh();
  /** It is hidden. */
  readonly crate = new THREE.Mesh<THREE.BufferGeometry, THREE.Material>(
    new THREE.BoxGeometry(6, 10, 6),
    new THREE.MeshBasicMaterial(),
  );
  readonly scene = new THREE.Scene().add(this.ground, this.crate);
  readonly camera = new THREE.PerspectiveCamera(60, 1, 0.5, 2000);
  readonly renderer = { isWebGLRenderer: true, clippingPlanes: [], shadowMap: {} };
  /** What the GPU would hold of each instanced attribute. */
  readonly #uploads = new Map<
    THREE.BufferAttribute,
    { version: number; array: THREE.TypedArray }
  >();

  constructor() {
    this.crate.position.set(100, 5, 0);
    this.camera.position.set(-150, 4, 0);
    this.camera.lookAt(0, 4, 0);
  }

  /** Small boxes, each to one side of the next, so that none hides another. */
  plant(...xs: number[]): THREE.InstancedMesh<THREE.BufferGeometry, THREE.Material> {
    const trees = new THREE.InstancedMesh(
      new THREE.BoxGeometry(),
      new THREE.MeshBasicMaterial(),
      xs.length,
    );
    xs.forEach((x, i) => trees.setMatrixAt(i, at(x, 5, 3 * (i % 8))));
    this.scene.add(trees);
    return trees;
  }

  /** Walks the scene and uploads as WebGLRenderer does. Gives the meshes, and each instance's x. */
  render(): { meshes: THREE.Mesh[]; xs: number[] } {
    const { scene, camera, renderer } = this;
    const drawn = { meshes: [] as THREE.Mesh[], xs: [] as number[] };
    scene.updateMatrixWorld();
    camera.updateMatrixWorld();
    Reflect.apply(Reflect.get(scene, 'onBeforeRender'), scene, [renderer, scene, camera]);
    scene.traverseVisible((object) => {
      if (!object.layers.test(camera.layers)) return;
      if (object instanceof THREE.LOD) object.update(camera);
      if (object instanceof THREE.Mesh) drawn.meshes.push(object as THREE.Mesh);
      if (!(object instanceof THREE.InstancedMesh)) return;
      if (object.instanceColor) this.#upload(object.instanceColor);
      const matrices = this.#upload(object.instanceMatrix);
      for (let i = 0; i < object.count; i++) drawn.xs.push(matrices[16 * i + 12]);
    });
    Reflect.apply(Reflect.get(scene, 'onAfterRender'), scene, [renderer, scene, camera]);
    return drawn;
  }

  shows(mesh: THREE.Mesh = this.crate): boolean {
    return this.render().meshes.includes(mesh);
  }

  /** Renders, and lets timers run, for long enough that what is new or has stopped gets added. */
  async settle(culler: { stats: { busy: boolean } }, renders = 8): Promise<void> {
    for (let i = 0; i < renders || culler.stats.busy; i++) {
      this.render();
      await new Promise((resolve) => setTimeout(resolve));
    }
  }

  #upload(attribute: THREE.BufferAttribute): THREE.TypedArray {
    const { version, array, updateRanges } = attribute;
    const upload = this.#uploads.get(attribute) ?? { version, array: array.slice() };
    this.#uploads.set(attribute, upload);
    if (upload.version === version) return upload.array;
    for (const { start, count } of updateRanges.length
      ? updateRanges
      : [{ start: 0, count: Infinity }]) {
      upload.array.set(array.subarray(start, start + count), start);
    }
    attribute.clearUpdateRanges();
    upload.version = version;
    return upload.array;
  }
}
