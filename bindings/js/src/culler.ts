// The functions that culler.wasm exports: see wasm/CMakeLists.txt and wasm/culler.c.
import type { Address, Heap } from './heap.js';

export type CullerHeap = Heap<
  | 'hd_camera_from_pose'
  | 'hd_cull'
  | 'hd_cull_shadows'
  | 'hd_cull_stereo'
  | 'hd_mover_add'
  | 'hd_mover_set_batch'
  | 'hd_query_batch'
  | 'hd_shadows_create'
  | 'hd_shadows_destroy'
  | 'hd_view_configure'
  | 'hd_view_create'
  | 'hd_view_destroy'
  | 'hd_view_error'
  | 'hd_view_set_lod_camera'
  | 'hd_world_add_model'
  | 'hd_world_create'
  | 'hd_world_edit_objects'
  | 'hd_world_edit_terrain'
  | 'hd_world_enable'
  | 'hd_world_error'
  | 'hd_world_load'
  | 'hd_world_remove_model'
  | 'hd_world_save'
  | 'mover_enable'
  | 'mover_remove'
  | 'mover_set_bounds'
  | 'mover_set_transform'
  | 'world_describe'
>;

/** Makes a call that hands back a pointer or a size through its last argument. */
export function receive(heap: CullerHeap, call: (result: Address) => number): number {
  return heap.scope(() => {
    const result = heap.temporary(4);
    heap.check(call(result));
    return heap.word(result);
  });
}

/** Makes a call that changes a world, and so leaves the cause of a failure with it. */
export function changeWorld(heap: CullerHeap, world: Address, call: () => number): void {
  heap.check(heap.scope(call), heap.c.hd_world_error(world));
}
