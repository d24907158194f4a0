import { LOD, type Object3D } from 'three';
import type { Veil } from './batched.js';

/**
 * The changes that make a scene draw only what a cull has listed, for the length of one render.
 *
 * WebGLRenderer walks the scene once for the camera, and then again for each shadow map. An object
 * on no layer is passed over, and its children are not. No callback runs between the two walks, but
 * the first updates each LOD that it meets, so an LOD at the scene's end marks the turn.
 * WebGPURenderer walks it once, and draws each shadow map in a render of its own.
 */
export class Disguise {
  readonly #turn = new LOD();
  readonly #masks = new Map<Object3D, number>();
  /** The children that have been lent, each with its parent. */
  readonly #lent: [Object3D, Object3D][] = [];
  readonly #forCamera: [Object3D, Object3D][] = [];
  readonly #forShadows: [Object3D, Object3D][] = [];
  readonly #hidden: Object3D[] = [];
  readonly #hiddenMasks: number[] = [];
  #veils: readonly Veil[] = [];

  constructor() {
    this.#turn.layers.enableAll();
    this.#turn.update = () => {
      this.#unhide();
      takeBack(this.#forCamera);
      for (const [parent, child] of this.#forShadows.splice(0)) lend(this.#lent, parent, child);
    };
  }

  /** Keeps an object from the camera. It still casts its shadow. */
  hide(object: Object3D): void {
    this.#hidden.push(object);
    this.#hiddenMasks.push(object.layers.mask);
    object.layers.mask = 0;
  }

  /** Draws others in an object's place. */
  replace(object: Object3D, forCamera: Object3D[], forShadows: Object3D[]): void {
    this.#masks.set(object, object.layers.mask);
    object.layers.mask = 0;
    for (const child of forCamera) lend(this.#forCamera, object, child);
    for (const child of forShadows) this.#forShadows.push([object, child]);
  }

  /** Keeps instances of BatchedMesh objects from the camera. */
  veil(veils: readonly Veil[]): void {
    this.#veils = veils;
    for (const veil of veils) veil.putOn();
  }

  /** Call this last. */
  finish(scene: Object3D): void {
    lend(this.#lent, scene, this.#turn);
  }

  /** Leaves the scene as it was. */
  remove(): void {
    this.#unhide();
    for (const [object, mask] of this.#masks) object.layers.mask = mask;
    this.#masks.clear();
    for (const veil of this.#veils) veil.takeOff();
    this.#veils = [];
    takeBack(this.#forCamera);
    takeBack(this.#lent);
    this.#forShadows.length = 0;
  }

  #unhide(): void {
    // Backward, in case an object has been hidden twice.
    for (let i = this.#hidden.length; i--;) this.#hidden[i].layers.mask = this.#hiddenMasks[i];
    this.#hidden.length = this.#hiddenMasks.length = 0;
  }
}

// Not add() and remove(), which would send events to the application.
function lend(loans: [Object3D, Object3D][], parent: Object3D, child: Object3D): void {
  parent.children.push(child);
  loans.push([parent, child]);
}

function takeBack(loans: [Object3D, Object3D][]): void {
  for (const [{ children }, child] of loans.splice(0)) {
    const at = children.lastIndexOf(child);
    if (at >= 0) children.splice(at, 1);
  }
}
