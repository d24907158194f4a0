// Turns one frame's packed instances into the next frame's. Fetching an instance from its source
// misses the cache, and most were there a frame ago, so those are slid along in runs.
import type { TypedArray } from 'three';
import type { Range } from './attributes.js';

export interface Repacking {
  /** Three numbers for each run that has to slide: its old slot, its new slot and its length. */
  runs: number[];
  /** Two numbers for each run that has to be fetched: its slot and its length. */
  fresh: number[];
}

/** Both lists rise. */
export function plan(before: Uint32Array, after: Uint32Array): Repacking {
  const runs: number[] = [];
  const fresh: number[] = [];
  for (let from = 0, to = 0; to < after.length;) {
    while (from < before.length && before[from] < after[to]) from++;
    const start = to;
    if (from < before.length && before[from] === after[to]) {
      const source = from;
      for (; from < before.length && to < after.length && before[from] === after[to]; from++) to++;
      if (source !== start) runs.push(source, start, to - start);
    } else {
      while (to < after.length && (from === before.length || after[to] < before[from])) to++;
      fresh.push(start, to - start);
    }
  }
  return { runs, fresh };
}

/** Makes `packed` hold the items of `source` that `after` names. False if it already did. */
export function repack(
  { runs, fresh }: Repacking,
  after: Uint32Array,
  source: TypedArray,
  packed: TypedArray,
  size: number,
): boolean {
  const slide = (i: number): unknown =>
    packed.copyWithin(size * runs[i + 1], size * runs[i], size * (runs[i] + runs[i + 2]));
  // In this order no run lands on one that has yet to move.
  for (let i = 0; i < runs.length; i += 3) if (runs[i + 1] < runs[i]) slide(i);
  for (let i = runs.length - 3; i >= 0; i -= 3) if (runs[i + 1] > runs[i]) slide(i);

  for (let i = 0; i < fresh.length; i += 2) {
    for (let slot = fresh[i], last = slot + fresh[i + 1]; slot < last; slot++) {
      const from = size * after[slot];
      for (let k = 0; k < size; k++) packed[size * slot + k] = source[from + k];
    }
  }
  return runs.length + fresh.length > 0;
}

/** The first slot of a rising list that holds `index` or more. */
function slotOf(list: Uint32Array, index: number): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (list[middle] < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Fetches again the items of `held` that lie in `ranges` of `source`. False if there are none. */
export function refresh(
  ranges: readonly Range[],
  held: Uint32Array,
  source: TypedArray,
  packed: TypedArray,
  size: number,
): boolean {
  const fresh = [];
  for (const { start, count } of ranges) {
    const first = slotOf(held, Math.floor(start / size));
    const end = slotOf(held, (start + count) / size);
    if (end > first) fresh.push(first, end - first);
  }
  return repack({ runs: [], fresh }, held, source, packed, size);
}
