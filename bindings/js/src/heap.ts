// One instance of a module: its functions, and C structs and arrays in its memory.
import { HulldownError, inJavaScriptNames, refuse, statuses } from './error.js';
import { type Field, readLayout, readText, type Struct } from './layout.js';
import type { Numbers } from './types.js';

export type Address = number;

/** Values for a struct's fields. Those left out stay as they are. */
export type Values = Record<string, number | boolean | Numbers | undefined>;

export interface ArrayType<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

type Functions<Name extends string> = Record<Name, (...values: number[]) => number>;

type Exports<Name extends string> = Functions<Name | 'malloc' | 'free' | 'layout'> & {
  memory: WebAssembly.Memory;
};

const MOST_BYTES = 2 ** 32 - 1;

/** Refuses what C would wrap round or cut short in an unsigned integer of `bytes` bytes. */
export function checkUnsigned(field: string, value: unknown, bytes: number): number {
  const most = 256 ** bytes - 1;
  if (typeof value !== 'number' || !Number.isInteger(value) || value < 0 || value > most) {
    refuse(`${field} is ${String(value)}; expected a whole number from 0 to ${most}`);
  }
  return value;
}

function throwStale(): never {
  const cause = "the world's memory has grown. Take the array from its result again";
  throw new HulldownError('stale', `this array is stale: ${cause}`);
}

export class Heap<Name extends string = never> {
  #exports: Exports<Name> | null;
  #data: DataView<ArrayBuffer> | null = null;
  #lentFrom: ArrayBuffer | null = null;
  readonly #structs: Map<string, Struct>;
  readonly #temporaries: Address[] = [];

  /** An hd_error, for any descriptor to point at. */
  readonly error: Address;

  /** The views of the memory that callers hold. */
  readonly lent = new Set<ArrayBufferView>();

  constructor(exports: WebAssembly.Exports) {
    this.#exports = exports as unknown as Exports<Name>;
    this.#structs = readLayout(this.buffer, this.c.layout());
    this.error = this.allocate(this.sizeOf('hd_error'));
  }

  /** The C functions. */
  get c(): Exports<Name> {
    if (!this.#exports) throw new HulldownError('disposed', 'the world has been disposed');
    return this.#exports;
  }

  /** Replaced whenever the memory grows, which any allocation may make it do. */
  get buffer(): ArrayBuffer {
    return this.c.memory.buffer;
  }

  get closed(): boolean {
    return !this.#exports;
  }

  /** Leaves the whole instance to the garbage collector. */
  close(): void {
    this.#exports = this.#data = this.#lentFrom = null;
    this.lent.clear();
  }

  allocate(bytes: number): Address {
    const address = bytes <= MOST_BYTES ? this.c.malloc(Math.max(bytes, 1)) >>> 0 : 0;
    this.#expireLent();
    if (!address) throw new HulldownError('memory', `out of memory for ${bytes} bytes of input`);
    return address;
  }

  /** Runs `work`, then frees the temporaries that it made. */
  scope<T>(work: () => T): T {
    const { free } = this.c;
    const start = this.#temporaries.length;
    try {
      return work();
    } finally {
      for (const address of this.#temporaries.splice(start)) free(address);
      this.#expireLent();
    }
  }

  /** Room that lasts until the end of the current scope(). */
  temporary(bytes: number): Address {
    const address = this.allocate(bytes);
    this.#temporaries.push(address);
    return address;
  }

  /** A temporary struct: `values`, and zero elsewhere. Errors call it `label`. */
  struct(struct: string, values: Values = {}, label = struct): Address {
    const address = this.structs(struct, [null], () => undefined);
    this.write(struct, address, values, label);
    return address;
  }

  /** A temporary array of structs, each zeroed and then filled from one of `items`. */
  structs<T>(
    struct: string,
    items: readonly T[],
    fill: (address: Address, item: T, index: number) => void,
  ): Address {
    if (items.length === 0) return 0;
    const size = this.sizeOf(struct);
    const address = this.temporary(size * items.length);
    this.array(Uint8Array, address, size * items.length).fill(0);
    items.forEach((item, index) => {
      fill(address + index * size, item, index);
    });
    return address;
  }

  /** A view of the memory, which lasts until it grows. */
  array<T>(type: ArrayType<T>, address: Address, length: number): T {
    return new type(this.buffer, address, length);
  }

  text(address: Address): string {
    return readText(this.buffer, address);
  }

  sizeOf(struct: string): number {
    return this.#struct(struct).size;
  }

  addressOf(struct: string, address: Address, field: string): Address {
    return address + this.#field(struct, field).offset;
  }

  write(struct: string, address: Address, values: Values, label = struct): void {
    for (const name in values) {
      const field = this.#field(struct, name, label);
      const value = values[name];
      if (value === undefined) continue;
      if (field.type === 'unsigned') this.#writeUnsigned(address, field, value, `${label}.${name}`);
      else this.#writeReals(address, field, value, `${label}.${name}`);
    }
  }

  /** An integer, an enum or a pointer. */
  read(struct: string, address: Address, name: string): number {
    const { offset, size } = this.#field(struct, name);
    const data = this.#view();
    if (size === 1) return data.getUint8(address + offset);
    return size === 2 ? data.getUint16(address + offset, true) : this.word(address + offset);
  }

  /** A copy of a field's floats or doubles. */
  readReals(struct: string, address: Address, name: string): number[] {
    const { offset, size, type } = this.#field(struct, name);
    return type === 'floats'
      ? [...this.array(Float32Array, address + offset, size / 4)]
      : [...this.array(Float64Array, address + offset, size / 8)];
  }

  /** The pointer or size_t at `address`. */
  word(address: Address): number {
    return this.#view().getUint32(address, true);
  }

  /** Throws the library's own message if `status` is a failure. */
  check(status: number, error = this.error): void {
    if (status === 0) return;
    const message = this.text(this.addressOf('hd_error', error >>> 0, 'message'));
    throw new HulldownError(statuses[status - 1], inJavaScriptNames(message));
  }

  // Growth empties every view. Its methods then throw, but a loop to its length would find nothing.
  #expireLent(): void {
    const { buffer } = this;
    if (buffer === this.#lentFrom) return;
    this.#lentFrom = buffer;
    for (const array of this.lent) Object.defineProperty(array, 'length', { get: throwStale });
    this.lent.clear();
  }

  #view(): DataView {
    const { buffer } = this;
    if (this.#data?.buffer !== buffer) this.#data = new DataView(buffer);
    return this.#data;
  }

  #struct(struct: string): Struct {
    return (
      this.#structs.get(struct) ?? refuse(`the .wasm file is of another release: no ${struct}`)
    );
  }

  #field(struct: string, name: string, label = struct): Field {
    return this.#struct(struct).fields.get(name) ?? refuse(`${label} has no field "${name}"`);
  }

  #writeUnsigned(address: Address, { offset, size }: Field, value: unknown, label: string): void {
    const whole = checkUnsigned(label, typeof value === 'boolean' ? +value : value, size);
    if (size === 1) this.#view().setUint8(address + offset, whole ? 1 : 0);
    else if (size === 2) this.#view().setUint16(address + offset, whole, true);
    else this.#view().setUint32(address + offset, whole, true);
  }

  // Points and matrices come whole. Other arrays are lists, which a zero ends.
  #writeReals(address: Address, field: Field, value: unknown, label: string): void {
    const bytes = field.type === 'floats' ? 4 : 8;
    const room = field.size / bytes;
    const reals = (room === 1 ? [value] : value) as Partial<ArrayLike<unknown>> | null;
    const length = reals?.length ?? refuse(`${label} is ${String(value)}; expected an array`);
    const whole = bytes === 8 || room === 16;
    if (length > room || (whole && length < room)) {
      refuse(`${label} has ${length} numbers; expected ${whole ? '' : 'at most '}${room}`);
    }
    const data = this.#view();
    for (let i = 0, at = address + field.offset; i < length; i++, at += bytes) {
      const real = reals?.[i];
      if (typeof real !== 'number') refuse(`${label} holds a ${typeof real}; expected a number`);
      if (bytes === 4) data.setFloat32(at, real, true);
      else data.setFloat64(at, real, true);
    }
  }
}
