/** A set of object ids, as bits. It gives them back rising, which keeps the order of drawing. */
export class IdSet {
  readonly #words: Int32Array;

  /** Every id is below `limit`. */
  constructor(limit: number) {
    this.#words = new Int32Array(Math.ceil(limit / 32));
  }

  has(id: number): boolean {
    return (this.#words[id >>> 5] & (1 << id)) !== 0;
  }

  clear(): void {
    this.#words.fill(0);
  }

  /** Adds `ids`, or only those that are also in `among`. */
  add(ids: Uint32Array, among?: IdSet): void {
    const words = this.#words;
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      if (!among || among.has(id)) words[id >>> 5] |= 1 << id;
    }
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
