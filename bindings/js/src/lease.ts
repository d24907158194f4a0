import { HulldownError } from './error.js';
import type { Address, ArrayType, Heap } from './heap.js';

/** The time for which some results in a module's memory are good. */
export class Lease {
  readonly #heap: Heap;
  readonly #arrays = new Map<string, ArrayBufferView>();
  #endedBy: string | null = null;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** Ends this lease, and gives the one for the next results. */
  renew(cause: string): Lease {
    this.#endedBy = cause;
    for (const array of this.#arrays.values()) this.#heap.lent.delete(array);
    return new Lease(this.#heap);
  }

  check(): void {
    if (this.#endedBy) throw new HulldownError('stale', `this result is stale: ${this.#endedBy}`);
  }

  /** A view for the caller. It is the same one each time, until the memory grows. */
  array<T extends ArrayBufferView>(type: ArrayType<T>, address: Address, length: number): T {
    this.check();
    const key = `${address}+${length}`;
    let array = this.#arrays.get(key) as T | undefined;
    if (array?.buffer !== this.#heap.buffer) {
      array = this.#heap.array(type, address, length);
      this.#arrays.set(key, array);
      this.#heap.lent.add(array);
    }
    return array;
  }
}
