import { type Matrix4, type Object3D, Vector3 } from 'three';

/** What adding a shift and taking it away again may do to a position, in metres. */
const ROUNDING = 1e-7;

export function isAffine(m: ArrayLike<number>, at = 0): boolean {
  return m[at + 3] === 0 && m[at + 7] === 0 && m[at + 11] === 0 && m[at + 15] === 1;
}

/** Of the upper 3 x 3 of a matrix. It is negative for one that mirrors. */
export function determinantOf(m: ArrayLike<number>, at = 0): number {
  return (
    m[at] * (m[at + 5] * m[at + 10] - m[at + 6] * m[at + 9]) -
    m[at + 1] * (m[at + 4] * m[at + 10] - m[at + 6] * m[at + 8]) +
    m[at + 2] * (m[at + 4] * m[at + 9] - m[at + 5] * m[at + 8])
  );
}

function turnedAlike(a: readonly number[], b: readonly number[]): boolean {
  for (let i = 0; i < 12; i++) if (a[i] !== b[i]) return false;
  return a[15] === b[15];
}

/** An object, and the matrix with which it stands in the world. */
export interface Anchor {
  object: Object3D;
  placed: Matrix4;
}

/**
 * Where the world's origin lies in the scene. When an application shifts its whole scene to keep the
 * camera near zero, this moves with it, and nothing in the world has to.
 */
export class Origin {
  readonly position = new Vector3();

  /** Puts in `placed` the world's form of a matrix of the scene. */
  place(matrix: Matrix4, placed: Matrix4): Matrix4 {
    const { elements } = placed.copy(matrix);
    elements[12] -= this.position.x;
    elements[13] -= this.position.y;
    elements[14] -= this.position.z;
    return placed;
  }

  /** Whether `place` would still give `placed`. */
  agrees({ elements: now }: Matrix4, { elements: placed }: Matrix4): boolean {
    const { x, y, z } = this.position;
    const off =
      Math.abs(now[12] - x - placed[12]) +
      Math.abs(now[13] - y - placed[13]) +
      Math.abs(now[14] - z - placed[14]);
    return off <= ROUNDING && turnedAlike(now, placed);
  }

  /** Takes up a shift that most of `anchors` have made together. A wrong guess costs only time. */
  follow(anchors: readonly Anchor[]): void {
    const mostAgree = (): boolean =>
      2 * anchors.filter(({ object, placed }) => this.agrees(object.matrixWorld, placed)).length >
      anchors.length;
    if (mostAgree()) return;
    const before = this.position.clone();
    for (const { object, placed } of anchors) {
      this.position
        .setFromMatrixPosition(object.matrixWorld)
        .sub(new Vector3().setFromMatrixPosition(placed));
      if (mostAgree()) return;
    }
    this.position.copy(before);
  }
}
