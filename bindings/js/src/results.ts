// Results that stay in the module's memory. Their getters give views of it, with no copy, and give
// new ones once it has grown.
import type { Address, Heap } from './heap.js';
import type { Lease } from './lease.js';
import type { Group } from './types.js';

/**
 * What a camera may see, or what may cast a shadow. It lasts until its view next culls, and then
 * throws. Keep this object and not its arrays: those throw once the world's memory grows.
 */
export class Visible {
  readonly #heap: Heap;
  readonly #lease: Lease;
  readonly #address: Address;

  /** @internal */
  constructor(heap: Heap, lease: Lease, address: Address) {
    this.#heap = heap;
    this.#lease = lease;
    this.#address = address;
  }

  /** Each object: once, or twice as it fades from one level of detail to the next. */
  get ids(): Uint32Array {
    return this.#lease.array(Uint32Array, this.#read('ids'), this.#read('count'));
  }

  /** With `grouped` and a `lodFade`: how much to draw of each of `ids`, negative at the coarser level. */
  get blends(): Float32Array | null {
    const address = this.#read('blends');
    return address ? this.#lease.array(Float32Array, address, this.#read('count')) : null;
  }

  /** Each terrain tile: see `WorldInfo.tileColumns`. */
  get tiles(): Uint32Array {
    return this.#lease.array(Uint32Array, this.#read('tiles'), this.#read('tileCount'));
  }

  /** With `grouped`: the runs of `ids`, by kind and then by level of detail. */
  get groups(): Group[] {
    const heap = this.#heap;
    return Array.from({ length: this.#read('groupCount') }, (_, i) => {
      const address = this.#read('groups') + i * heap.sizeOf('hd_group');
      const read = (field: string): number => heap.read('hd_group', address, field);
      return { kind: read('kind'), lod: read('lod'), first: read('first'), count: read('count') };
    });
  }

  #read(field: string): number {
    this.#lease.check();
    return this.#heap.read('hd_visible', this.#address, field);
  }
}

/** The answers to a batch of queries. They last until the view's next query, and then throw. */
export class Answers {
  readonly #lease: Lease;
  readonly #address: Address;
  readonly #count: number;

  /** @internal */
  constructor(lease: Lease, address: Address, count: number) {
    this.#lease = lease;
    this.#address = address;
    this.#count = count;
  }

  /** For each box or sphere, 1 if it may be seen and 0 if it cannot. */
  get shown(): Uint8Array {
    return this.#lease.array(Uint8Array, this.#address, this.#count);
  }
}
