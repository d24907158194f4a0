// An application may clear the depth buffer in the middle of a render, to draw a weapon or a gizmo
// over everything. Nothing hides across such a clear.
import { Object3D } from 'three';

/** A place in a render: its list, then its group's renderOrder, then the object's own. */
export type Order = readonly [list: number, group: number, own: number];

/** Where most things are drawn. */
const USUAL: Order = [0, 0, 0];

export const FIRST: Order = [-1, 0, 0];

function compare(a: Order, b: Order): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2] || 0;
}

const verdicts = new WeakMap<object, boolean>();

/** A mirror clears too, but only a target of its own. */
export function mentionsClearing(callback: (...values: never[]) => unknown): boolean {
  let verdict = verdicts.get(callback);
  if (verdict === undefined) {
    const text = callback.toString();
    verdict =
      /clearDepth/.test(text) ||
      (/clear|native code/i.test(text) && !text.includes('setRenderTarget'));
    verdicts.set(callback, verdict);
  }
  return verdict;
}

/** Whether the application's code runs as it is drawn. `stock` has the callbacks of its class. */
export function hasCallbacks(object: Object3D, stock = Object3D.prototype as Object3D): boolean {
  return (
    object.onBeforeRender !== stock.onBeforeRender || object.onAfterRender !== stock.onAfterRender
  );
}

/** The clears on either side of the usual order. Only what lies between them hides or is hidden. */
export class DepthClears {
  #before: Order | null = null;
  #after: Order | null = null;

  note(order: Order): void {
    if (compare(order, USUAL) < 0 && order !== FIRST) {
      if (!this.#before || compare(order, this.#before) > 0) this.#before = order;
    } else if (!this.#after || compare(order, this.#after) < 0) {
      this.#after = order;
    }
  }

  equals(other: DepthClears): boolean {
    const same = (a: Order | null, b: Order | null): boolean =>
      a && b ? compare(a, b) === 0 : a === b;
    return same(this.#before, other.#before) && same(this.#after, other.#after);
  }

  /** Whether what is drawn at this place may come after a clear that follows the occluders. */
  mayFollow(list: number, group: number, own: number): boolean {
    return this.#after !== null && compare([list, group, own], this.#after) >= 0;
  }

  /** Whether the depths of something opaque may be gone when the usual things are drawn. */
  mayPrecede(group: number, own: number): boolean {
    return this.#before !== null && compare([0, group, own], this.#before) <= 0;
  }
}
