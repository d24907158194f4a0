import { type CullerHeap, receive } from './culler.js';
import { boxOf, cameraOf, queriesOf, viewDescOf } from './descriptors.js';
import { Handle } from './handle.js';
import type { Address } from './heap.js';
import { Lease } from './lease.js';
import { Answers, Visible } from './results.js';
import type { Shadows } from './shadows.js';
import type { Box, Camera, Queries, Sun, ViewSettings } from './types.js';

/** The settings and working memory for culling one world. `World.createView` makes one. */
export class View {
  readonly #heap: CullerHeap;
  readonly #handle: Handle;
  readonly #visible: Address;
  #listLease: Lease;
  #answerLease: Lease;
  #answers: Address = 0;
  #answerRoom = 0;

  /** @internal */
  constructor(heap: CullerHeap, world: Address, settings: ViewSettings) {
    this.#heap = heap;
    this.#listLease = new Lease(heap);
    this.#answerLease = new Lease(heap);
    const view = receive(heap, (result) =>
      heap.c.hd_view_create(world, viewDescOf(heap, settings), result),
    );
    this.#handle = new Handle(heap, 'view', view);
    this.#visible = heap.allocate(heap.sizeOf('hd_visible'));
  }

  /** Replaces all of the settings. */
  configure(settings: ViewSettings): void {
    const heap = this.#heap;
    heap.scope(() => {
      heap.check(heap.c.hd_view_configure(this.#handle.address, viewDescOf(heap, settings)));
    });
    this.#listLease = this.#listLease.renew('its view has been configured');
  }

  /** Makes distances and levels of detail count from `camera`, for a lamp or a mirror. Null ends it. */
  setLodCamera(camera: Camera | null): void {
    const heap = this.#heap;
    const view = this.#handle.address;
    heap.check(
      heap.scope(() => heap.c.hd_view_set_lod_camera(view, camera ? cameraOf(heap, camera) : 0)),
      heap.c.hd_view_error(view),
    );
  }

  /** Lists the objects and terrain tiles that `camera` may see. */
  cull(camera: Camera): Visible {
    const heap = this.#heap;
    return this.#list((view) => heap.c.hd_cull(view, cameraOf(heap, camera), this.#visible));
  }

  /** Lists what either eye may see, each object once. */
  cullStereo(left: Camera, right: Camera): Visible {
    const heap = this.#heap;
    return this.#list((view) =>
      heap.c.hd_cull_stereo(view, cameraOf(heap, left), cameraOf(heap, right), this.#visible),
    );
  }

  /** Does `cull`, and lists for each cascade the casters that may shade what can be seen. */
  cullShadows(
    camera: Camera,
    shadows: Shadows,
    sun: Sun,
  ): { visible: Visible; casters: Visible[] } {
    const heap = this.#heap;
    const casters = shadows.fill(heap, (room, lists) => {
      this.#list((view) => {
        const light = heap.struct('hd_sun', { ...sun }, 'sun');
        const eye = cameraOf(heap, camera);
        return heap.c.hd_cull_shadows(view, eye, room, light, this.#visible, lists);
      });
    });
    return { visible: new Visible(heap, this.#listLease, this.#visible), casters };
  }

  /** Asks whether boxes or spheres may be seen by the last cull's camera. Set `queries` first. */
  query(queries: Queries): Answers {
    const heap = this.#heap;
    const view = this.#handle.address;
    return heap.scope(() => {
      const batch = queriesOf(heap, queries);
      const count = heap.read('hd_queries', batch, 'count');
      this.#answerLease = this.#answerLease.renew('its view has been queried again');
      if (count >= this.#answerRoom) {
        const larger = heap.allocate(2 * count);
        heap.c.free(this.#answers);
        this.#answers = larger;
        this.#answerRoom = 2 * count;
      }
      heap.check(heap.c.hd_query_batch(view, batch, this.#answers));
      return new Answers(this.#answerLease, this.#answers, count);
    });
  }

  /** The same for one box. A batch is several times as fast for each. */
  queryBox(box: Box): boolean {
    const heap = this.#heap;
    return heap.scope(() => {
      const batch = heap.struct('hd_queries', {
        count: 1,
        boxes: boxOf(heap, box),
        error: heap.error,
      });
      const shown = heap.temporary(1);
      heap.check(heap.c.hd_query_batch(this.#handle.address, batch, shown));
      return heap.array(Uint8Array, shown, 1)[0] !== 0;
    });
  }

  /** Frees the view. Disposing the world does so too. */
  dispose(): void {
    this.#listLease = this.#listLease.renew('its view has been disposed');
    this.#answerLease = this.#answerLease.renew('its view has been disposed');
    this.#handle.dispose((view) => {
      this.#heap.c.hd_view_destroy(view);
      this.#heap.c.free(this.#visible);
      this.#heap.c.free(this.#answers);
    });
  }

  #list(cull: (view: Address) => number): Visible {
    const heap = this.#heap;
    const view = this.#handle.address;
    this.#listLease = this.#listLease.renew('its view has culled again');
    heap.check(
      heap.scope(() => cull(view)),
      heap.c.hd_view_error(view),
    );
    return new Visible(heap, this.#listLease, this.#visible);
  }
}
