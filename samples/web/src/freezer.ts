import type { SceneCuller } from 'hulldown/three';
import {
  BufferGeometry,
  LineBasicMaterial,
  LineSegments,
  type PerspectiveCamera,
  type Scene,
  Vector3,
} from 'three';
import type { controls } from './panel.js';

/** Where the visitor is taken, in metres from the frozen eye. */
const ABOVE = 1100;
const BEHIND = 500;
const AHEAD = 1300;

/** The length of the lines that mark the sides of the frozen view. */
const REACH = 6000;

/** Holds the cull at one camera, and lifts the visitor up to see the gaps that it leaves. */
export class Freezer {
  readonly #edges = new LineSegments(
    new BufferGeometry(),
    new LineBasicMaterial({ color: '#f2c469', depthTest: false }),
  );

  constructor(
    scene: Scene,
    private readonly camera: PerspectiveCamera,
    private readonly culler: SceneCuller,
    private readonly panel: typeof controls,
  ) {
    scene.add(Object.assign(this.#edges, { visible: false, frustumCulled: false, renderOrder: 1 }));
  }

  /** Follows the switch. */
  update(): void {
    const { camera, culler, panel } = this;
    if (panel.freeze.checked === (culler.frozenCamera !== null)) return;
    this.#edges.visible = panel.freeze.checked;
    if (culler.frozenCamera) {
      camera.position.copy(culler.frozenCamera.position);
      camera.rotation.copy(culler.frozenCamera.rotation);
      culler.frozenCamera = null;
      return;
    }

    camera.updateMatrixWorld();
    culler.frozenCamera = camera.clone();
    panel.tour.checked = false;
    const eye = camera.position.clone();
    const ends = [-1, 1].map((side) =>
      new Vector3(side, 0, 0).unproject(camera).sub(eye).setLength(REACH).add(eye),
    );
    this.#edges.geometry.setFromPoints(ends.flatMap((end) => [eye, end]));

    const ahead = camera.getWorldDirection(new Vector3()).setY(0).normalize();
    camera.position.addScaledVector(ahead, -BEHIND).y += ABOVE;
    camera.lookAt(ahead.multiplyScalar(AHEAD).add(eye));
  }
}
