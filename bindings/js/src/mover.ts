import { copyMatrices } from './arrays.js';
import { changeWorld, type CullerHeap } from './culler.js';
import { boxOf, moverDescOf } from './descriptors.js';
import { Handle } from './handle.js';
import type { Address } from './heap.js';
import type { Box, MoverDesc, Numbers } from './types.js';

/** A moving object. `World.addMover` makes one. Each call takes constant time. */
export class Mover {
  readonly #heap: CullerHeap;
  readonly #world: Address;
  readonly #handle: Handle;

  /** @internal */
  constructor(heap: CullerHeap, world: Address, desc: MoverDesc) {
    this.#heap = heap;
    this.#world = world;
    const mover = heap.allocate(heap.sizeOf('hd_mover'));
    try {
      changeWorld(heap, world, () => heap.c.hd_mover_add(world, moverDescOf(heap, desc), mover));
    } catch (error) {
      heap.c.free(mover);
      throw error;
    }
    this.#handle = new Handle(heap, 'mover', mover);
  }

  /** Moves one that was added with `bounds`. */
  setBounds(bounds: Box): void {
    this.#change('mover_set_bounds', () => boxOf(this.#heap, bounds));
  }

  /** Moves one that was added with a `matrix`. Its brushes move with it. */
  setMatrix(matrix: Numbers): void {
    this.#change('mover_set_transform', () => copyMatrices(this.#heap, 'matrix', matrix, 1));
  }

  /** Switches it off or on. One that is off is never listed, and hides nothing. */
  enable(enabled: boolean): void {
    this.#change('mover_enable', () => (enabled ? 1 : 0));
  }

  /** Removes it from the world. */
  dispose(): void {
    this.#handle.dispose((mover) => {
      this.#heap.c.mover_remove(this.#world, mover);
      this.#heap.c.free(mover);
    });
  }

  #change(call: `mover_${'set_bounds' | 'set_transform' | 'enable'}`, value: () => number): void {
    changeWorld(this.#heap, this.#world, () =>
      this.#heap.c[call](this.#world, this.#handle.address, value()),
    );
  }
}
