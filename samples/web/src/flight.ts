import { type Camera, MathUtils, Vector3 } from 'three';
import type { Land } from './land.js';
import type { controls } from './panel.js';

const TOUR_SECONDS = 300;
const TOUR_HEIGHT = 52;
const METRES_A_SECOND = 60;
const RADIANS_A_PIXEL = 0.003;

const STEPS = new Map([
  ['KeyW', new Vector3(0, 0, -1)],
  ['KeyS', new Vector3(0, 0, 1)],
  ['KeyA', new Vector3(-1, 0, 0)],
  ['KeyD', new Vector3(1, 0, 0)],
]);

/** Flies the camera down the river, until the visitor takes over. */
export class Flight {
  readonly #keys = new Set<string>();
  #place = 0;

  constructor(
    private readonly camera: Camera,
    private readonly land: Land,
    private readonly panel: typeof controls,
  ) {
    camera.rotation.order = 'YXZ';
    this.#goTo(panel.place.valueAsNumber);
    panel.place.addEventListener('input', () => {
      this.#goTo(panel.place.valueAsNumber);
    });
    panel.canvas.addEventListener('pointermove', ({ buttons, movementX, movementY }) => {
      if (!buttons) return;
      panel.tour.checked = false;
      camera.rotation.y -= RADIANS_A_PIXEL * movementX;
      camera.rotation.x = MathUtils.clamp(
        camera.rotation.x - RADIANS_A_PIXEL * movementY,
        -1.5,
        1.5,
      );
    });
    addEventListener('keydown', ({ code }) => this.#keys.add(code));
    addEventListener('keyup', ({ code }) => this.#keys.delete(code));
    addEventListener('blur', () => {
      this.#keys.clear();
    });
  }

  /** Moves the camera on, and says whether it is still moving. */
  advance(seconds: number): boolean {
    const { camera, panel } = this;
    const steps = [...this.#keys].flatMap((key) => STEPS.get(key) ?? []);
    if (steps.length > 0) panel.tour.checked = false;
    if (panel.tour.checked) this.#goTo((this.#place + seconds / TOUR_SECONDS) % 1);

    const hurry = this.#keys.has('ShiftLeft') || this.#keys.has('ShiftRight') ? 6 : 1;
    for (const step of steps) camera.translateOnAxis(step, hurry * METRES_A_SECOND * seconds);
    const { x, y, z } = camera.position;
    camera.position.y = Math.max(y, this.land.height(x, z) + 5, 5);
    return panel.tour.checked || steps.length > 0;
  }

  #goTo(place: number): void {
    this.panel.place.valueAsNumber = this.#place = place;
    this.camera.position.copy(this.land.river(place)).setY(TOUR_HEIGHT);
    this.camera.lookAt(this.land.river(place + 0.03).setY(TOUR_HEIGHT + 15));
  }
}
