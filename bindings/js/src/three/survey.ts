import type { Camera, Light, Mesh, Object3D, Scene, WebGLRenderer } from 'three';
import type { Batch } from './batch.js';
import type { Batched } from './batched.js';
import type { Boxes } from './boxes.js';
import { depthErrorOf, eyesOf, Frusta } from './camera.js';
import { DepthClears } from './depth-clears.js';
import type { Look, Looks } from './looks.js';
import { why } from './reasons.js';

/** What an object takes from the groups that it is in. */
export interface Setting {
  groupOrder: number;
  clipped: boolean;
  bundled: boolean;
}

/** The culler's record of one mesh. */
export interface Entry {
  /** Why the last render that drew it did not cull it, or why it hid nothing. */
  reason: string | null;
  /** The last render that met it. */
  met: number;
  /** Starts putting it in the world, before the first render. */
  prepare(): void;
  /** Brings the world up to date with it, and enters it in the survey. */
  survey(survey: Survey, setting: Setting): void;
  release(): void;
}

/** One call of `renderer.render`. The renderer may be a WebGPURenderer, which has most of the same. */
export interface Render {
  renderer: WebGLRenderer;
  scene: Scene;
  camera: Camera;
  webgl: boolean;
  /** WebGPURenderer draws a shadow map by rendering the scene from the light. */
  castersOnly: boolean;
  /** Whether `camera` stands in for the render's own, by whose frustum three.js culls. */
  frozen: boolean;
}

/** What one render is about to draw. */
export class Survey {
  readonly frusta: Frusta;
  readonly batches: Batch[] = [];
  readonly batched: Batched[] = [];
  /** The kinds of the batches that are drawn. */
  readonly kinds: number[] = [];
  /** Ordinary meshes in the frustum, with the index of each one's box and its triangles. */
  readonly meshes: Mesh[] = [];
  readonly meshBoxes: number[] = [];
  readonly meshTriangles: number[] = [];
  /** Ordinary meshes that three.js will drop by itself. */
  outside = 0;
  readonly lights: Light[] = [];
  readonly unculled: Object3D[] = [];
  readonly reasons: Record<string, number> = {};
  /** The boxes of things that take shadows and are not in the world. */
  readonly receivers: number[] = [];
  /** Whether something that has no box takes shadows. */
  unknownReceivers = false;
  /** Whether the application's code runs during the render, and so may start another. */
  callsBack = false;
  terrainHides = false;
  /** The clears that it has met. */
  readonly clears = new DepthClears();
  readonly #override: Look | null;

  /** It goes by `expected`, and must be made again if the clears turn out to be others. */
  constructor(
    readonly render: Render,
    readonly boxes: Boxes,
    readonly expected: DepthClears,
    looks: Looks,
  ) {
    const { scene, camera, renderer, webgl, castersOnly } = render;
    this.frusta = new Frusta(camera, webgl);
    this.#override =
      scene.overrideMaterial && !castersOnly ? looks.of(scene.overrideMaterial) : null;
    const { capabilities } = renderer as Partial<WebGLRenderer>;
    const fine = (capabilities ?? (renderer as { logarithmicDepthBuffer?: boolean }))
      .logarithmicDepthBuffer;
    const eye = eyesOf(camera).at(0) ?? camera;
    boxes.begin(eye.matrixWorld, fine ? { constant: 0, square: 0 } : depthErrorOf(eye));
  }

  /** Why a mesh must be drawn in this render although something is in front, if so. */
  whyNotHidden(
    mesh: Mesh,
    look: Look,
    setting: Setting,
    margin: number | undefined,
  ): string | null {
    const override = this.#override;
    if (setting.bundled) return why.bundled;
    if (override?.moves && margin === undefined) return why.unbounded;
    if (this.expected.mayFollow(look.list, setting.groupOrder, mesh.renderOrder))
      return why.afterClear;
    return look.whyNotHidden ?? override?.whyNotHidden ?? null;
  }

  /** Why a mesh whose own materials hide from `sides` does not in this render, if so. */
  whyNotHiding(mesh: Mesh, sides: number, setting: Setting): string | null {
    if (setting.bundled) return why.bundled;
    if (setting.clipped) return why.clipped;
    if (this.#override && sides & ~this.#override.hidingSides) return why.override;
    if (this.expected.mayPrecede(setting.groupOrder, mesh.renderOrder)) return why.beforeClear;
    return this.frusta.surelyDraws(mesh) ? null : why.clipped;
  }

  count(reason: string | null): string | null {
    if (reason) this.reasons[reason] = reason in this.reasons ? this.reasons[reason] + 1 : 1;
    return reason;
  }

  /** Leaves a mesh to three.js. */
  leave(mesh: Mesh): void {
    this.unculled.push(mesh);
    this.unknownReceivers ||= mesh.receiveShadow;
  }
}
