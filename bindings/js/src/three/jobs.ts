/** Long work, which yields wherever it may be put off. */
export type Job<Result = void> = Generator<undefined, Result, undefined>;

/** How long the page is kept waiting, beside the step under way: while attaching, and between frames. */
const ATTACH_MILLISECONDS = 12;
const BACKGROUND_MILLISECONDS = 3;

/** Lets the page run. Unlike a timer, a message is not held back in a tab that is out of sight. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Runs a job to its end, in slices between which the page goes on. */
export async function inSlices<Result>(job: Job<Result>): Promise<Result> {
  for (let end = performance.now() + ATTACH_MILLISECONDS; ;) {
    const step = job.next();
    if (step.done) return step.value;
    if (performance.now() < end) continue;
    await nextTask();
    end = performance.now() + ATTACH_MILLISECONDS;
  }
}

/** Jobs that are done one after another, between frames. */
export class Jobs {
  readonly #queue: Job[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  #waited = false;

  get pending(): number {
    return this.#queue.length;
  }

  add(job: Job): void {
    this.#queue.push(job);
  }

  /** A job that does them all. */
  *all(): Job {
    while (this.#step()) yield;
  }

  /** Call it in each render. A loop that never lets timers run gets its slices here instead. */
  tick(): void {
    if (this.#waited) this.#slice();
    this.#waited = this.#queue.length > 0;
  }

  clear(): void {
    this.#queue.length = 0;
    clearTimeout(this.#timer);
  }

  /** Has timers do the work from now on. */
  schedule(): void {
    if (this.#queue.length === 0) return;
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#waited = false;
      this.#slice();
      this.schedule();
    }, 1);
  }

  #slice(): void {
    const end = performance.now() + BACKGROUND_MILLISECONDS;
    while (this.#step() && performance.now() < end);
  }

  #step(): boolean {
    if (this.#queue.at(0)?.next().done) this.#queue.shift();
    return this.#queue.length > 0;
  }
}
