// Copies a caller's arrays into temporaries. C trusts each length, so each is checked here.
// An array that is left out gives a null pointer.
import { HulldownError, refuse } from './error.js';
import { type Address, type ArrayType, checkUnsigned, type Heap } from './heap.js';
import type { Flags, Numbers } from './types.js';

function isDetached({ buffer }: ArrayBufferView): boolean {
  try {
    buffer.slice(0, 0);
    return false;
  } catch {
    return true;
  }
}

function lengthOf(field: string, array: ArrayLike<unknown>): number {
  if (!Array.isArray(array) && !ArrayBuffer.isView(array)) refuse(`${field} is not an array`);
  if (array.length === 0 && ArrayBuffer.isView(array) && isDetached(array)) {
    throw new HulldownError('stale', `${field} is stale: its memory has grown or been transferred`);
  }
  return array.length;
}

/**
 * `fields`, with a copy of each array that lies in the heap, as a cull's `ids` do. Call it before
 * any input is copied in, since that may grow the memory and so empty them.
 */
export function outsideHeap<T extends object>(heap: Heap, fields: T): T {
  let result = fields;
  for (const [name, value] of Object.entries(fields)) {
    if (!ArrayBuffer.isView(value) || value.buffer !== heap.buffer) continue;
    result = { ...result, [name]: (value as Uint8Array).slice() };
  }
  return result;
}

/** How many things of `width` numbers each an array holds. */
export function countOf(field: string, array: Numbers | undefined, width: number): number {
  const length = array === undefined ? 0 : lengthOf(field, array);
  if (length % width) refuse(`${field} has ${length} numbers; expected a multiple of ${width}`);
  return length / width;
}

function checkLength(field: string, array: ArrayLike<unknown>, length: number): void {
  if (lengthOf(field, array) !== length) {
    refuse(`${field} has ${array.length} entries; expected ${length}`);
  }
}

function reserve<T>(heap: Heap, type: ArrayType<T>, length: number): T {
  return heap.array(type, heap.temporary(length * type.BYTES_PER_ELEMENT), length);
}

export function copyReals(
  heap: Heap,
  type: ArrayType<Float32Array | Float64Array>,
  field: string,
  array: Numbers | undefined,
  length = array?.length ?? 0,
): Address {
  if (array === undefined) return 0;
  checkLength(field, array, length);
  const copy = reserve(heap, type, length);
  copy.set(array);
  return copy.byteOffset;
}

/** One number stands for all. */
export function copyIntegers(
  heap: Heap,
  type: ArrayType<Uint8Array | Uint16Array | Uint32Array>,
  field: string,
  array: number | Numbers | undefined,
  length: number,
): Address {
  if (array === undefined) return 0;
  const bytes = type.BYTES_PER_ELEMENT;
  if (typeof array === 'number') {
    return reserve(heap, type, length).fill(checkUnsigned(field, array, bytes)).byteOffset;
  }
  checkLength(field, array, length);
  const copy = reserve(heap, type, length);
  copy.set(array);
  for (let i = 0; i < length; i++) {
    if (copy[i] !== array[i]) checkUnsigned(`${field}[${i}]`, array[i], bytes);
  }
  return copy.byteOffset;
}

export function copyFlags(
  heap: Heap,
  field: string,
  array: Flags | undefined,
  length: number,
): Address {
  if (array === undefined) return 0;
  checkLength(field, array, length);
  const copy = reserve(heap, Uint8Array, length);
  for (let i = 0; i < length; i++) copy[i] = array[i] ? 1 : 0;
  return copy.byteOffset;
}

/** From column-major 4 x 4 matrices to hd_transform, which holds the first three rows. */
export function copyMatrices(
  heap: Heap,
  field: string,
  array: Numbers | undefined,
  count: number,
): Address {
  if (array === undefined) return 0;
  checkLength(field, array, 16 * count);
  const rows = reserve(heap, Float64Array, 12 * count);
  for (let from = 0, to = 0; to < rows.length; from += 16) {
    if (array[from + 3] || array[from + 7] || array[from + 11] || array[from + 15] !== 1) {
      refuse(`${field}[${from / 16}] is not affine: its last row must be 0, 0, 0, 1`);
    }
    for (let row = from; row < from + 3; row++) {
      for (let at = row; at < from + 16; at += 4) rows[to++] = array[at];
    }
  }
  return rows.byteOffset;
}
