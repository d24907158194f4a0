import { copyMatrices } from './arrays.js';
import { changeWorld, type CullerHeap } from './culler.js';
import { boxOf, moverDescOf } from './descriptors.js';
import { refuse } from './error.js';
import { Handle } from './handle.js';
import type { Address } from './heap.js';
import type { Box, MoverDesc, Numbers } from './types.js';

/** A moving object. `World.addMover` makes one. Each call takes constant time. */
export class Mover {
  readonly #heap: CullerHeap;
  readonly #world: Address;
  readonly #handle: Handle;
  readonly #index: number;
  readonly #generation: number;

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
    this.#index = heap.word(mover);
    this.#generation = heap.word(mover + 4);
  }

  /** @internal The two words of each one's hd_mover. */
  static handlesOf(heap: CullerHeap, movers: readonly Mover[]): Uint32Array {
    const words = new Uint32Array(2 * movers.length);
    movers.forEach((mover, i) => {
      if (!(mover instanceof Mover) || mover.#heap !== heap) {
        refuse(`movers[${i}] is not a mover of this world`);
      }
      mover.#handle.check();
      words[2 * i] = mover.#index;
      words[2 * i + 1] = mover.#generation;
    });
    return words;
  }

  /** Moves one that was added with `bounds`. */
  setBounds(bounds: Box): void {
    this.#change('mover_set_bounds', () => boxOf(this.#heap, bounds));
  }

  /** Moves one that was added with a `matrix`. What it hides with moves too. */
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
