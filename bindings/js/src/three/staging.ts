// Turns a render's lists into the changes that make three.js draw only what they hold.
import { type InstancedMesh, type Material, VSMShadowMap } from 'three';
import type { Batch } from './batch.js';
import { Veil } from './batched.js';
import type { Disguise } from './disguise.js';
import { type Viewpoint, Workspace } from './levels.js';
import type { Lists } from './lists.js';
import type { Stats } from './options.js';
import { why } from './reasons.js';
import type { Survey } from './survey.js';

/** Packing more instances than this is not worth it, unless it spares so many triangles for each. */
const CHEAP_TO_PACK = 4096;
const TRIANGLES_A_PACKED_INSTANCE = 8;

/** What a render was spared, of all that three.js would have drawn. */
export interface Spared {
  calls: number;
  batchedDraws: number;
  instances: number;
  triangles: number;
}

function countOf(meshes: readonly InstancedMesh[]): number {
  return meshes.reduce((sum, { count }) => sum + count, 0);
}

export class Staging {
  readonly #space = new Workspace();

  constructor(
    private readonly lists: Lists,
    private readonly disguise: Disguise,
  ) {}

  /** `depth` is how many renders enclose this one. Gives the veils, which the caller puts on. */
  stage(survey: Survey, from: Viewpoint, depth: number, stats: Stats, spared: Spared): Veil[] {
    const { boxes, meshes, meshBoxes, meshTriangles } = survey;
    for (const batch of survey.batches) this.#stageBatch(batch, survey, from, depth, stats, spared);

    for (let i = 0; i < meshes.length; i++) {
      if (boxes.isShown(meshBoxes[i])) {
        stats.drawn++;
      } else {
        this.disguise.hide(meshes[i]);
        spared.calls++;
        spared.triangles += meshTriangles[i];
      }
    }
    stats.objects += meshes.length + survey.outside;

    return survey.batched.flatMap(({ mesh, instances, triangles, firstBox }) => {
      const hidden = instances.filter((_, i) => {
        if (boxes.isShown(firstBox + i)) return false;
        spared.triangles += triangles[i];
        return true;
      });
      spared.batchedDraws += hidden.length;
      stats.objects += instances.length;
      stats.drawn += instances.length - hidden.length;
      return hidden.length > 0 ? [new Veil(mesh, hidden)] : [];
    });
  }

  /** What `stage` would count as drawn by the frustum alone. */
  countInFrustum(survey: Survey): number {
    const { boxes } = survey;
    this.lists.findInFrustum(survey);
    let count = 0;
    for (let i = 0; i < boxes.count; i++) count += +boxes.isShown(i);
    for (const batch of survey.batches)
      count += batch.inView ? batch.list(this.lists.seen, this.#space) : 0;
    return count;
  }

  #stageBatch(
    batch: Batch,
    survey: Survey,
    from: Viewpoint,
    depth: number,
    stats: Stats,
    spared: Spared,
  ): void {
    const { seen, casters, lights } = this.lists;
    const [{ mesh, count, inView, triangles }, { render }, space] = [batch, survey, this.#space];
    const blurs = render.renderer.shadowMap.type === VSMShadowMap;
    const casts = lights.length > 0 && (mesh.castShadow || (mesh.receiveShadow && blurs));
    const shadowMaterials: (Material | undefined)[] = (casts ? lights : []).map((light) =>
      'isPointLight' in light ? mesh.customDistanceMaterial : mesh.customDepthMaterial,
    );
    const listed = inView ? batch.list(seen, space) : 0;
    stats.objects += count;

    const worthPacking =
      batch.hasLevels ||
      listed <= CHEAP_TO_PACK ||
      (count - listed) * triangles > listed * TRIANGLES_A_PACKED_INSTANCE;
    const mayBePacked = batch.mayBePacked(render, shadowMaterials);
    if (!mayBePacked && !render.castersOnly) batch.reason = survey.count(why.readsIndex);
    if (mayBePacked && worthPacking) {
      const forCamera = batch.pack(2 * depth, listed, from, render.castersOnly, space);
      const forShadows = casts
        ? batch.pack(2 * depth + 1, batch.list(casters, space), from, true, space)
        : [];
      batch.withhold();
      this.disguise.replace(mesh, forCamera, forShadows);
      stats.drawn += countOf(forCamera);
      stats.casters += countOf(forShadows);
      if (casts) spared.triangles += (count - countOf(forShadows)) * triangles;
    } else {
      batch.handBack();
      stats.casters += casts ? count : 0;
      if (listed > 0) {
        stats.drawn += count;
        return;
      }
      this.disguise.hide(mesh);
    }
    if (!inView) return;
    spared.instances += count - listed;
    spared.triangles += (count - listed) * triangles;
    if (listed === 0) spared.calls++;
  }
}
