// The world that mirrors a scene, and what all that is put in it shares.
import type { Box3 } from 'three';
import { type Box, HulldownError, type Kind, type Model, type World } from '../index.js';
import { RunAllocator } from './id-set.js';
import { type Job, Jobs } from './jobs.js';
import type { Looks } from './looks.js';
import { Origin } from './origin.js';
import { why } from './reasons.js';
import type { Shapes } from './shapes.js';

/** The ids of instances lie below this. Those above are listed, and nobody reads them. */
export const FIRST_UNREAD_ID = 2 ** 30;

/** The layers of a kind that is drawn, and of one that is not and so must hide nothing. */
export const DRAWN = 1;
const NOT_DRAWN = 2;

const MOST_KINDS = 4096;

export function boxOf({ min, max }: Box3): Box {
  return { min: min.toArray(), max: max.toArray() };
}

/** The reason to give for a call that the library has refused. Any other error goes on. */
export function refusalOf(error: unknown): string {
  if (!(error instanceof HulldownError)) throw error;
  return why.refused(error.message);
}

/** Models that are in the world for as long as anything is an instance of them. */
export class SharedModels {
  indices: number[] = [];
  #users = 0;

  /** `describe` calls its argument for each model, which it has enlarged by `scale`. */
  constructor(
    private readonly describe: (add: (model: Model) => void) => Job,
    readonly scale = 1,
  ) {}

  /** Call `release` afterwards, even if this throws. */
  *acquire(world: World): Job {
    if (this.#users++ > 0) return;
    yield* this.describe((model) => this.indices.push(world.addModel(model)));
  }

  release(world: World): void {
    if (--this.#users > 0) return;
    for (const index of this.indices.splice(0)) world.removeModel(index);
  }
}

/** A kind for each InstancedMesh that hides or has a draw distance. Kind 0 has no rules. */
export class Kinds {
  readonly rules: Kind[] = [{}];
  /** Rises with each change to `rules`. */
  version = 0;
  readonly #free: number[] = [];

  /** Zero if there are none left. It starts as not drawn. */
  take(drawDistance: number | undefined): number {
    const kind = this.#free.pop() ?? this.rules.length;
    if (kind === MOST_KINDS) return 0;
    this.rules[kind] = { layers: NOT_DRAWN, drawDistance };
    this.version++;
    return kind;
  }

  give(kind: number): void {
    if (kind > 0) this.#free.push(kind);
  }

  /** Switches off all but these. */
  showOnly(kinds: readonly number[]): void {
    const drawn = new Set(kinds);
    for (let kind = 1; kind < this.rules.length; kind++) this.#show(kind, drawn.has(kind));
  }

  #show(kind: number, drawn: boolean): void {
    const layers = drawn ? DRAWN : NOT_DRAWN;
    if (this.rules[kind].layers === layers) return;
    this.rules[kind].layers = layers;
    this.version++;
  }
}

export class Store {
  readonly origin = new Origin();
  readonly jobs = new Jobs();
  readonly kinds = new Kinds();
  readonly instanceIds = new RunAllocator();
  /** Counts the renders, culled or not. It is 0 while the culler is being attached. */
  render = 0;

  constructor(
    readonly world: World,
    readonly looks: Looks,
    readonly shapes: Shapes,
  ) {}
}

/** How many renders something must stand still for before it is put in the world again. */
export class Patience {
  #wait = 0;
  #since = -Infinity;

  /** It has changed, and had to be taken out. What does so often is left out for longer. */
  wasTakenOut(render: number): void {
    this.#wait = render - this.#since > 1024 ? 2 : Math.min(2 * this.#wait + 2, 256);
    this.#since = render;
  }

  /** It has changed while it was out. */
  hasChanged(render: number): void {
    this.#wait ||= 2;
    this.#since = render;
  }

  isOver(render: number): boolean {
    return render - this.#since >= this.#wait;
  }
}
