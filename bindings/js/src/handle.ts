import { HulldownError } from './error.js';
import type { Address, Heap } from './heap.js';

/** A pointer to something of a world's, which throws once either is disposed. */
export class Handle {
  readonly #heap: Heap;
  readonly #name: string;
  #address: Address;

  constructor(heap: Heap, name: string, address: Address) {
    this.#heap = heap;
    this.#name = name;
    this.#address = address;
  }

  check(): void {
    if (!this.#address) throw new HulldownError('disposed', `the ${this.#name} has been disposed`);
  }

  get address(): Address {
    this.check();
    return this.#address;
  }

  /** Calls `free` the first time, unless the world has gone and taken everything with it. */
  dispose(free: (address: Address) => void): void {
    if (this.#address && !this.#heap.closed) free(this.#address);
    this.#address = 0;
  }
}
