// Spruces and birches, as one plain InstancedMesh each. A tree's geometry is 1 high.
import type { ObjectOptions } from 'hulldown/three';
import {
  type BufferGeometry,
  Color,
  ConeGeometry,
  CylinderGeometry,
  IcosahedronGeometry,
  InstancedMesh,
  MeshLambertMaterial,
  Object3D,
  OctahedronGeometry,
} from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import { type Land, SIZE } from './land.js';
import { noise, randomFrom } from './noise.js';
import { paint, roughen } from './shapes.js';

interface Species {
  /** Near, middling and far. */
  shapes: BufferGeometry[];
  /** Each tree's colour lies between these. */
  colours: [Color, Color];
  /** The least and the greatest, in metres. */
  heights: [number, number];
  share: number;
  /** How likely it is to grow in a forest at this height, where a patchy noise has this value. */
  likes(height: number, patch: number): number;
}

function trunk(): BufferGeometry {
  return paint(new CylinderGeometry(0.01, 0.02, 0.5, 5, 1, true).translate(0, 0.2, 0), '#8a6a66');
}

function spruce(tiers: number, sides: number): BufferGeometry {
  const cones = Array.from({ length: tiers }, (_, tier) => {
    const bottom = tiers > 1 ? 0.14 + (0.8 * tier) / tiers : 0.05;
    const height = Math.min(1.9 / tiers, 1 - bottom);
    const cone = new ConeGeometry(0.2 * (1.04 - bottom), height, sides, 1, true);
    cone.rotateY(tier).translate(0, bottom + height / 2, 0);
    return paint(roughen(cone, tiers > 3 ? 0.014 : 0), 'white', 0.6);
  });
  return mergeGeometries(tiers > 1 ? [...cones, trunk()] : cones);
}

function birch(clumps: number): BufferGeometry {
  const leaves = Array.from({ length: clumps }, (_, i) => {
    const up = (i + 0.5) / clumps;
    const clump = new IcosahedronGeometry(0.34 / Math.cbrt(clumps)).scale(0.9, 1.1, 0.9);
    clump.translate(0.16 * (1 - up * up) * (1 - 2 / clumps), 0.36 + 0.52 * up, 0).rotateY(2.4 * i);
    return paint(roughen(clump, 0.02), 'white', 0.55);
  });
  return mergeGeometries([...leaves, trunk()]);
}

const species: Species[] = [
  {
    shapes: [spruce(8, 8), spruce(3, 5), spruce(1, 4)],
    colours: [new Color('#35603f'), new Color('#6d8f42')],
    heights: [13, 27],
    share: 0.88,
    likes: (height, patch) => (patch > 0.6 && height < 200 ? 0.25 : 1),
  },
  {
    shapes: [
      birch(12),
      birch(3),
      paint(new OctahedronGeometry(0.3).scale(1, 1.6, 1).translate(0, 0.52, 0), 'white'),
    ],
    colours: [new Color('#c9b238'), new Color('#c8641e')],
    heights: [10, 19],
    share: 0.12,
    likes: (height, patch) => (patch > 0.6 ? 1 : 0.08) * Math.max(1 - height / 330, 0.02),
  },
];

function plant(land: Land, kind: Species, count: number, random: () => number): InstancedMesh {
  const material = new MeshLambertMaterial({ vertexColors: true, flatShading: true });
  const mesh = new InstancedMesh(kind.shapes[0], material, count);
  const [tree, colour] = [new Object3D(), new Color()];
  for (let i = 0; i < count;) {
    const x = SIZE * (random() - 0.5);
    const z = SIZE * (random() - 0.5);
    if (random() >= land.woodland(x, z)) continue;
    const ground = land.height(x, z);
    if (random() >= kind.likes(ground, noise(x / 170, z / 170, land.seed + 40))) continue;

    tree.position.set(x, ground - 0.6, z);
    tree.rotation.y = 7 * random();
    tree.scale.setScalar(kind.heights[0] + (kind.heights[1] - kind.heights[0]) * random());
    tree.updateMatrix();
    mesh.setMatrixAt(i, tree.matrix);
    mesh.setColorAt(i++, land.shade(colour.lerpColors(...kind.colours, random() ** 1.5), x, z));
  }
  mesh.castShadow = mesh.receiveShadow = true;
  return mesh;
}

/** The meshes, each with its levels of detail. */
export function plantForest(land: Land, trees: number): ObjectOptions[] {
  const random = randomFrom(land.seed);
  return species.map((kind) => ({
    mesh: plant(land, kind, Math.round(kind.share * trees), random),
    levels: [
      { distance: 320, geometry: kind.shapes[1] },
      { distance: 900, geometry: kind.shapes[2] },
    ],
  }));
}
