// Reading buffer attributes, and finding what has changed in them.
import type {
  BufferAttribute,
  InterleavedBuffer,
  InterleavedBufferAttribute,
  TypedArray,
} from 'three';

export type Attribute = BufferAttribute | InterleavedBufferAttribute;

/** What has the array, its version and its update ranges. */
export type Buffer = BufferAttribute | InterleavedBuffer;

export interface Range {
  start: number;
  count: number;
}

export function bufferOf(attribute: Attribute): Buffer {
  return 'isInterleavedBufferAttribute' in attribute ? attribute.data : attribute;
}

/** Null if it was freed on upload, or was never anywhere but on the GPU. */
export function arrayOf(attribute: Attribute): TypedArray | null {
  const { array } = bufferOf(attribute) as { array?: TypedArray | null };
  const isStorage =
    'isStorageBufferAttribute' in attribute || 'isStorageInstancedBufferAttribute' in attribute;
  return array && array.length >= attribute.count && !isStorage ? array : null;
}

/** Vertex `i` starts at `array[offset + stride * i]`. */
export interface Points {
  array: Float32Array;
  offset: number;
  stride: number;
  count: number;
}

/** The attribute's own array if that has floats, or else a decoded copy. */
export function pointsOf(position: Attribute): Points | null {
  const [array, { count, itemSize }] = [arrayOf(position), position];
  if (!array || itemSize < 3) return null;
  if (array instanceof Float32Array) {
    if (!('data' in position)) return { array, offset: 0, stride: itemSize, count };
    return { array, offset: position.offset, stride: position.data.stride, count };
  }
  const decoded = new Float32Array(3 * count);
  for (let i = 0; i < count; i++) {
    decoded[3 * i] = position.getX(i);
    decoded[3 * i + 1] = position.getY(i);
    decoded[3 * i + 2] = position.getZ(i);
  }
  return { array: decoded, offset: 0, stride: 3, count };
}

/** For each buffer that three.js has been kept from uploading, the range that covers all of it. */
const debts = new WeakMap<Buffer, { whole: Range; version: number }>();

/**
 * The parts of a buffer that have changed since `version`, or null if any may have. An upload clears
 * the ranges, so they tell all only after one update, or to a caller that `watched` the last render.
 */
export function changedRanges(buffer: Buffer, version: number, watched: boolean): Range[] | null {
  if (!watched && buffer.version !== version + 1) return null;
  const whole = debts.get(buffer)?.whole;
  const given = buffer.updateRanges.filter((range) => range !== whole);
  const merged: Range[] = [];
  for (const { start, count } of given.sort((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (!last || start > last.start + last.count) merged.push({ start, count });
    else last.count = Math.max(last.count, start + count - last.start);
  }
  return merged.length > 0 ? merged : null;
}

/**
 * Call it when a render draws a copy in a buffer's place. Its ranges would pile up, so they become one
 * that covers it all: whenever three.js next uploads it, nothing that it missed is left out.
 * True if the application had given any.
 */
export function withhold(buffer: Buffer): boolean {
  const debt = debts.get(buffer);
  if (debt?.version === buffer.version) return false;
  const given = buffer.updateRanges.some((range) => range !== debt?.whole);
  const whole = { start: 0, count: buffer.array.length };
  debts.set(buffer, { whole, version: buffer.version });
  buffer.updateRanges.length = 0;
  buffer.updateRanges.push(whole);
  return given;
}

/** Call it before three.js draws the buffer itself, in case the application has cleared that range. */
export function handBack(buffer: Buffer): void {
  const debt = debts.get(buffer);
  if (!debt) return;
  debts.delete(buffer);
  if (!buffer.updateRanges.includes(debt.whole)) buffer.updateRanges.push(debt.whole);
}

/**
 * Calls `changed` for each item of `size` floats in which `now` differs from `known`, until it gives
 * false. Only `ranges` are looked at, if there are any.
 */
export function eachChange(
  now: Float32Array,
  known: Float32Array,
  size: number,
  ranges: readonly Range[] | null,
  changed: (item: number) => boolean,
): boolean {
  // Bits are compared, so that a NaN equals itself.
  const a = new Int32Array(now.buffer, now.byteOffset, known.length);
  const b = new Int32Array(known.buffer, known.byteOffset, known.length);
  for (const { start, count } of ranges ?? [{ start: 0, count: b.length }]) {
    const end = Math.min(start + count, b.length);
    for (let at = firstDifference(a, b, start, end); at < end;) {
      const item = Math.floor(at / size);
      if (!changed(item)) return false;
      at = firstDifference(a, b, size * (item + 1), end);
    }
  }
  return true;
}

function firstDifference(a: Int32Array, b: Int32Array, start: number, end: number): number {
  let at = start | 0;
  for (const last = (end - 4) | 0; at <= last; at += 4) {
    const low = (a[at] ^ b[at]) | (a[at + 1] ^ b[at + 1]);
    if ((low | (a[at + 2] ^ b[at + 2]) | (a[at + 3] ^ b[at + 3])) !== 0) break;
  }
  while (at < end && a[at] === b[at]) at++;
  return at;
}
