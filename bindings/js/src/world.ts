import { changeWorld, type CullerHeap, receive } from './culler.js';
import {
  depths,
  modelOf,
  moverBatchOf,
  objectEditOf,
  terrainEditOf,
  ups,
  worldDescOf,
} from './descriptors.js';
import { refuse } from './error.js';
import { type Address, checkUnsigned, Heap } from './heap.js';
import { Mover } from './mover.js';
import { Shadows } from './shadows.js';
import type * as api from './types.js';
import { View } from './view.js';
import { instantiate } from './wasm.js';

function bytesOf(source: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(source)) {
    return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  }
  if (!Number.isInteger(source.byteLength)) refuse('a saved world must be given as its bytes');
  return new Uint8Array(source);
}

/**
 * Terrain, objects and occluders, arranged for culling. Each world has a WebAssembly memory of its
 * own, with a copy of all that it is given. A call that throws changes nothing.
 */
export class World {
  readonly #heap: CullerHeap;
  readonly #address: Address;

  private constructor(heap: CullerHeap, address: Address) {
    this.#heap = heap;
    this.#address = address;
  }

  /** Builds a world. Leave the arrays as they are until the promise settles. */
  static async create(desc: api.WorldDesc = {}): Promise<World> {
    const heap: CullerHeap = new Heap(await instantiate('culler.wasm'));
    const world = receive(heap, (result) =>
      heap.c.hd_world_create(worldDescOf(heap, desc), result),
    );
    return new World(heap, world);
  }

  /** Opens what `save`, `hd_world_save` or `hulldown bake` wrote. */
  static async load(
    saved: ArrayBufferLike | ArrayBufferView,
    capacity: api.Capacity = {},
  ): Promise<World> {
    const bytes = bytesOf(saved);
    const heap: CullerHeap = new Heap(await instantiate('culler.wasm'));
    const world = receive(heap, (result) => {
      const memory = heap.temporary(bytes.length);
      heap.array(Uint8Array, memory, bytes.length).set(bytes);
      const values = { memory, memorySize: bytes.length, error: heap.error };
      const desc = heap.struct('hd_load_desc', values);
      const room = heap.addressOf('hd_load_desc', desc, 'capacity');
      heap.write('hd_capacity', room, { ...capacity }, 'capacity');
      return heap.c.hd_world_load(desc, result);
    });
    return new World(heap, world);
  }

  /** The world as a file's bytes. Movers are not saved. */
  save(): Uint8Array {
    const heap = this.#heap;
    const save = (memory: Address, memorySize: number): number =>
      receive(heap, (size) => {
        const desc = heap.struct('hd_save_desc', { memory, memorySize, error: heap.error });
        return heap.c.hd_world_save(this.#address, desc, size);
      });
    return heap.scope(() => {
      const size = save(0, 0);
      const memory = heap.temporary(size);
      return heap.array(Uint8Array, memory, save(memory, size)).slice();
    });
  }

  /** Counts what the world holds. */
  describe(): api.WorldInfo {
    const heap = this.#heap;
    return heap.scope(() => {
      const info = heap.struct('hd_world_info');
      heap.c.world_describe(this.#address, info);
      const read = (field: string): number => heap.read('hd_world_info', info, field);
      return {
        objects: read('objects'),
        brushes: read('brushes'),
        movers: read('movers'),
        tileColumns: read('tileColumns'),
        tileRows: read('tileRows'),
        tileCells: read('terrain.tileCells'),
        heightScale: heap.readReals('hd_world_info', info, 'terrain.heightScale')[0],
        bounds: {
          min: heap.readReals('hd_world_info', info, 'bounds.min'),
          max: heap.readReals('hd_world_info', info, 'bounds.max'),
        },
        up: ups[read('up')],
        bytes: read('bytes'),
      };
    });
  }

  /** Makes a camera for this world's up axis. */
  cameraFromPose(pose: api.Pose): Required<api.Camera> {
    const heap = this.#heap;
    const up = ups.indexOf(this.describe().up);
    return heap.scope(() => {
      const from = heap.struct('hd_pose', { ...pose, up }, 'pose');
      const camera = heap.struct('hd_camera');
      heap.check(heap.c.hd_camera_from_pose(from, camera, heap.error));
      return {
        view: heap.readReals('hd_camera', camera, 'view'),
        projection: heap.readReals('hd_camera', camera, 'projection'),
        origin: heap.readReals('hd_camera', camera, 'origin'),
        depth: depths[heap.read('hd_camera', camera, 'depth')],
      };
    });
  }

  createView(settings: api.ViewSettings = {}): View {
    return new View(this.#heap, this.#address, settings);
  }

  createShadows(settings: api.ShadowSettings = {}): Shadows {
    return new Shadows(this.#heap, this.#address, settings);
  }

  addMover(desc: api.MoverDesc): Mover {
    return new Mover(this.#heap, this.#address, desc);
  }

  /** Moves all of `movers` or, if any is refused, none. Far quicker than a call for each. */
  moveAll(movers: readonly Mover[], places: api.Places): void {
    this.#change((heap) => {
      const batch = moverBatchOf(heap, Mover.handlesOf(heap, movers), places);
      return heap.c.hd_mover_set_batch(this.#address, batch);
    });
  }

  /** Adds a model for later objects and movers to be instances of, and gives its index. */
  addModel(model: api.Model): number {
    const heap = this.#heap;
    return heap.scope(() => {
      const index = heap.temporary(4);
      this.#change(({ c }) => c.hd_world_add_model(this.#address, modelOf(heap, model), index));
      return heap.word(index);
    });
  }

  /** Frees a model that `addModel` made, and that no mover uses. A later one may be given its index. */
  removeModel(index: number): void {
    this.#change(({ c }) =>
      c.hd_world_remove_model(this.#address, checkUnsigned('index', index, 4)),
    );
  }

  /** Switches a static object off or on. One that is off is never listed, and hides nothing. */
  enable(id: number, enabled: boolean): void {
    this.#change(({ c }) =>
      c.hd_world_enable(this.#address, checkUnsigned('id', id, 4), enabled ? 1 : 0),
    );
  }

  /** Removes, adds and moves static objects and free occluders. It needs no capacity. */
  editObjects(edit: api.ObjectEdit): void {
    this.#change((heap) => heap.c.hd_world_edit_objects(this.#address, objectEditOf(heap, edit)));
  }

  /** Changes heights or holes. Objects stay where they are. */
  editTerrain(edit: api.TerrainEdit): void {
    const scaled = this.describe().heightScale !== 0;
    this.#change((heap) =>
      heap.c.hd_world_edit_terrain(this.#address, terrainEditOf(heap, edit, scaled)),
    );
  }

  /** Frees the world with its views, shadows and movers. Using any of them then throws. */
  dispose(): void {
    this.#heap.close();
  }

  #change(call: (heap: CullerHeap) => number): void {
    changeWorld(this.#heap, this.#address, () => call(this.#heap));
  }
}
