import { type Camera, Vector3 } from 'three';
import type { Stats } from './options.js';
import type { Spared } from './staging.js';

/** What three.js and a modest GPU take, in milliseconds. */
const A_CALL = 0.003;
const A_BATCHED_DRAW = 0.0006;
const AN_INSTANCE = 0.0001;
const A_TRIANGLE = 1e-6;

/** Culling may cost this much more than it saves. */
const SPARE_MILLISECONDS = 0.1;

/** A scene of so few objects is always culled, and one of some more while it draws under this part. */
const FEW_OBJECTS = 32;
const SOME_OBJECTS = 500;
const MOST_DRAWN = 0.75;

/** For so many renders the code is still being compiled, and is taken to be so many times too slow. */
const FIRST_RENDERS = 32;
const SLOWNESS = 4;

/** It rests after so many losses in a row, and then tries again once in so many renders. */
const LOSSES = 8;
const REST = 48;

/** A view is another one once its eye has jumped so far in one render, or has turned so much in all. */
const CUT_METRES = 20;
const CUT_COSINE = Math.cos(Math.PI / 4);

/** Decides, for one camera, to leave renders to three.js while culling costs more than it saves. */
export class Governor {
  readonly #eye = new Vector3();
  readonly #direction = new Vector3();
  #losses = 0;
  #rested = 0;
  #culled = 0;

  /** Call it once before each render. */
  rests({ matrixWorld }: Camera): boolean {
    const eye = new Vector3().setFromMatrixPosition(matrixWorld);
    const direction = new Vector3().setFromMatrixColumn(matrixWorld, 2).normalize();
    if (eye.distanceTo(this.#eye) > CUT_METRES) this.#losses = 0;
    this.#eye.copy(eye);
    const turned = direction.dot(this.#direction) < CUT_COSINE;
    if (this.#losses >= LOSSES && !turned && ++this.#rested < REST) return true;
    this.#direction.copy(direction);
    this.#rested = 0;
    return false;
  }

  /** Tells it how a render that was culled went. */
  note({ objects, drawn, milliseconds }: Stats, spared: Spared): void {
    const { calls, batchedDraws, instances, triangles } = spared;
    const saved =
      A_CALL * calls +
      A_BATCHED_DRAW * batchedDraws +
      AN_INSTANCE * instances +
      A_TRIANGLE * triangles;
    const cost = ++this.#culled > FIRST_RENDERS ? milliseconds : milliseconds / SLOWNESS;
    const hidesMuch = drawn < MOST_DRAWN * (drawn + calls + batchedDraws + instances);
    const mayRest = objects >= (hidesMuch ? SOME_OBJECTS : FEW_OBJECTS);
    this.#losses = mayRest && cost > saved + SPARE_MILLISECONDS ? this.#losses + 1 : 0;
  }
}
