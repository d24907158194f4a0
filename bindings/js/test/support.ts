import assert from 'node:assert/strict';
import { HulldownError, type Status, type Visible, World, type WorldDesc } from 'hulldown';

/** HULLDOWN_SEED=N moves the tests to fresh cases. */
export const seed = Number(process.env.HULLDOWN_SEED ?? 1);

/** A ridge 40 m high at x = 200, with z up. */
export const ridge = {
  heights: new Float32Array([0, 0, 40, 0, 0, 0, 0, 40, 0, 0]),
  columns: 5,
  rows: 2,
  cell: [100, 200],
};

/** The bounds of a tree on the line y = 100. */
export function tree(x: number, height = 20): number[] {
  return [x - 3, 97, 0, x + 3, 103, height];
}

export function boxOf(bounds: number[]): { min: number[]; max: number[] } {
  return { min: bounds.slice(0, 3), max: bounds.slice(3) };
}

export function translation(x: number, y: number, z: number): number[] {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

/** Looks east along the line y = 100. */
export const WEST = { position: [5, 100, 1.8], heading: 90 };

export function sorted({ ids }: Visible): number[] {
  return [...ids].sort((a, b) => a - b);
}

export function seenFromWest(world: World): number[] {
  return sorted(world.createView().cull(world.cameraFromPose(WEST)));
}

export async function seenIn(desc: WorldDesc): Promise<number[]> {
  return seenFromWest(await World.create(desc));
}

/** For assert.throws and assert.rejects. */
export function failure(status: Status, message: RegExp): (error: unknown) => boolean {
  return (error) => {
    assert.ok(error instanceof HulldownError, String(error));
    assert.match(error.message, message);
    assert.equal(error.status, status);
    return true;
  };
}
