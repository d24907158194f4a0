import { type CullerHeap, receive } from './culler.js';
import { shadowsDescOf } from './descriptors.js';
import { refuse } from './error.js';
import { Handle } from './handle.js';
import type { Address } from './heap.js';
import { Lease } from './lease.js';
import { Visible } from './results.js';
import type { ShadowSettings } from './types.js';

/** The settings and the room for lists of shadow casters. `World.createShadows` makes one. */
export class Shadows {
  readonly #heap: CullerHeap;
  readonly #handle: Handle;
  readonly #casters: Address;
  #lease: Lease;

  /** @internal */
  constructor(heap: CullerHeap, world: Address, settings: ShadowSettings) {
    this.#heap = heap;
    this.#lease = new Lease(heap);
    const shadows = receive(heap, (result) =>
      heap.c.hd_shadows_create(world, shadowsDescOf(heap, settings), result),
    );
    this.#handle = new Handle(heap, 'Shadows', shadows);
    this.#casters = heap.allocate(heap.sizeOf('hd_casters'));
  }

  /** @internal Has `cull` fill an hd_casters, and gives its cascades. */
  fill(heap: CullerHeap, cull: (shadows: Address, casters: Address) => void): Visible[] {
    if (heap !== this.#heap) refuse('the shadows and the view are of different worlds');
    this.#lease = this.#lease.renew('its Shadows has been used again');
    cull(this.#handle.address, this.#casters);
    const first = heap.addressOf('hd_casters', this.#casters, 'cascades');
    return Array.from(
      { length: heap.read('hd_casters', this.#casters, 'cascadeCount') },
      (_, i) => new Visible(heap, this.#lease, first + i * heap.sizeOf('hd_visible')),
    );
  }

  /** Frees the room. Disposing the world does so too. */
  dispose(): void {
    this.#lease = this.#lease.renew('its Shadows has been disposed');
    this.#handle.dispose((shadows) => {
      this.#heap.c.hd_shadows_destroy(shadows);
      this.#heap.c.free(this.#casters);
    });
  }
}
