import type { Mesh } from 'three';
import { type Diagonal, HulldownError, type Terrain, type Up, type World } from '../index.js';
import { versionOf } from './appearance.js';
import { heightmapOf } from './heightmap.js';
import type { SceneCullerOptions } from './options.js';

/** Everything that a mesh's surface in the world depends on. */
function stateOf({ geometry, matrixWorld }: Mesh): unknown[] {
  const position = geometry.getAttribute('position');
  const { index, drawRange } = geometry;
  const range = [drawRange.start, drawRange.count];
  return [position, versionOf(position), index, index?.version, ...range, ...matrixWorld.elements];
}

function gridOf({ columns, rows, cell, origin }: Terrain): string {
  return JSON.stringify([columns, rows, cell, origin]);
}

/** Keeps a world's terrain the same as the meshes that draw it. */
export class Ground {
  readonly meshes: ReadonlySet<Mesh>;
  /** How the meshes cut their cells, once they have been read. */
  diagonal: Diagonal | undefined;
  readonly #up: Up;
  #state: unknown[] = [];
  #grid = '';
  #agrees = true;

  constructor(terrain: SceneCullerOptions['terrain'], up: Up) {
    this.meshes = new Set(!terrain || 'heights' in terrain ? [] : [terrain].flat());
    this.#up = up;
  }

  /** The terrain to build the world with. */
  read(): Terrain {
    const meshes = [...this.meshes];
    for (const mesh of meshes) {
      if (!(mesh as Partial<Mesh>).isMesh) {
        throw new HulldownError('argument', 'terrain must be a Mesh, some meshes, or have heights');
      }
      mesh.updateWorldMatrix(true, false);
    }
    this.#state = meshes.flatMap(stateOf);
    const { diagonal, ...terrain } = heightmapOf(meshes, this.#up);
    this.diagonal = diagonal;
    this.#grid ||= gridOf(terrain);
    return terrain;
  }

  /** Follows edits to the meshes. False while they are off the world's grid. */
  follow(world: World): boolean {
    if ([...this.meshes].flatMap(stateOf).every((value, i) => value === this.#state[i])) {
      return this.#agrees;
    }
    this.#agrees = false;
    try {
      const terrain = this.read();
      if (gridOf(terrain) !== this.#grid) return false;
      const { columns, rows, heights, holes } = terrain;
      world.editTerrain({ column: 0, row: 0, columns, rows, heights, holes });
      this.#agrees = true;
    } catch (error) {
      if (!(error instanceof HulldownError)) throw error;
    }
    return this.#agrees;
  }
}
