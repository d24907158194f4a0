// Barns in the meadows by the river: ordinary meshes, which hide what stands behind them.
import { BoxGeometry, CylinderGeometry, Mesh, MeshLambertMaterial } from 'three';
import { mergeGeometries } from 'three/addons/utils/BufferGeometryUtils.js';
import type { Land } from './land.js';
import { randomFrom } from './noise.js';
import { paint } from './shapes.js';

const SITES_TRIED = 1500;

export function buildVillage(land: Land): Mesh[] {
  const walls = new BoxGeometry(9, 9, 15).translate(0, 1.5, 0);
  const roof = new CylinderGeometry(6.2, 6.2, 16, 3).rotateX(-Math.PI / 2).scale(1, 0.5, 1);
  const geometry = mergeGeometries([
    paint(walls, '#a3402e'),
    paint(roof.translate(0, 7.5, 0), '#6b6663', 0.9),
  ]);
  const material = new MeshLambertMaterial({ vertexColors: true, flatShading: true });

  const random = randomFrom(land.seed + 1);
  const barns: Mesh[] = [];
  for (let i = 0; i < SITES_TRIED; i++) {
    const site = land.river(random()).multiplyScalar(0.88 + 0.24 * random());
    site.y = land.height(site.x, site.z);
    const open =
      site.y > 4 && land.woodland(site.x, site.z) < 0.02 && land.slope(site.x, site.z) < 0.25;
    if (!open || barns.some(({ position }) => position.distanceTo(site) < 30)) continue;

    const barn = new Mesh(geometry, material);
    barn.position.copy(site);
    barn.rotation.y = 7 * random();
    barn.castShadow = barn.receiveShadow = true;
    barns.push(barn);
  }
  return barns;
}
