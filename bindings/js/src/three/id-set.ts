/** A set of object ids, as bits. It gives them back rising, which keeps the order of drawing. */
export class IdSet {
  #words = new Int32Array(0);

  has(id: number): boolean {
    return (this.#words[id >>> 5] & (1 << id)) !== 0;
  }

  /** Empties it. From then on it keeps ids below `limit`, and ignores others. */
  clear(limit: number): void {
    const length = Math.ceil(limit / 32);
    if (length === this.#words.length) this.#words.fill(0);
    else this.#words = new Int32Array(length);
  }

  /** Adds `ids`, or only those that are also in `among`. */
  add(ids: Uint32Array, among?: IdSet): void {
    const words = this.#words;
    for (let i = 0; i < ids.length; i++) {
      const word = ids[i] >>> 5;
      if (word < words.length && (!among || among.has(ids[i]))) words[word] |= 1 << ids[i];
    }
  }

  insert(id: number): void {
    this.#words[id >>> 5] |= 1 << id;
  }

  /** Writes the members from `first` up to `first + count`, less `first`, and counts them. */
  list(first: number, count: number, into: Uint32Array): number {
    const words = this.#words;
    let listed = 0;
    for (let word = first >>> 5, end = Math.ceil((first + count) / 32); word < end; word++) {
      for (let bits = words[word]; bits !== 0; bits &= bits - 1) {
        const index = 32 * word + 31 - Math.clz32(bits & -bits) - first;
        if (index >= 0 && index < count) into[listed++] = index;
      }
    }
    return listed;
  }
}

/** Hands out runs of whole numbers, the lowest that are free. */
export class RunAllocator {
  /** Every number in use is below this. */
  end = 0;
  /** Rising, and none touches the next. */
  readonly #gaps: { first: number; count: number }[] = [];

  take(count: number): number {
    const at = this.#gaps.findIndex((gap) => gap.count >= count);
    if (at < 0) return (this.end += count) - count;
    const gap = this.#gaps[at];
    gap.count -= count;
    if (gap.count === 0) this.#gaps.splice(at, 1);
    return (gap.first += count) - count;
  }

  give(first: number, count: number): void {
    const gaps = this.#gaps;
    let at = gaps.findIndex((gap) => gap.first > first);
    if (at < 0) at = gaps.length;
    if (gaps.at(at)?.first === first + count) count += gaps.splice(at, 1)[0].count;
    if (at > 0 && gaps[at - 1].first + gaps[at - 1].count === first) {
      const [before] = gaps.splice(--at, 1);
      first = before.first;
      count += before.count;
    }
    if (first + count === this.end) this.end = first;
    else gaps.splice(at, 0, { first, count });
  }
}
