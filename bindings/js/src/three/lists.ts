import type { Camera, Vector3, WebGLRenderer } from 'three';
import type { Mover, Shadows, Tuning, View, ViewSettings } from '../index.js';
import { cameraOf, eyesOf, isMirrored, isOblique } from './camera.js';
import { IdSet } from './id-set.js';
import { lightsToDraw, reachOf, type ShadowLight, sunOf, type TrimmedMaps } from './lights.js';
import { why } from './reasons.js';
import { RECEIVERS, type SceneWorld } from './scene-world.js';
import { DRAWN, FIRST_UNREAD_ID, refusalOf } from './store.js';
import type { Survey } from './survey.js';

/** What a render may leave out, beside what is outside its frustum. */
export interface Allowed {
  occlusion: boolean;
  /** Casters whose shadows fall only on what this camera cannot see. */
  unseenShadows: boolean;
}

const FRUSTUM_ONLY = ['terrain', 'brushes', 'surfaces'] as const;

/** Why nothing hides anything in a render, if so. */
function whyNoOcclusion(renderer: WebGLRenderer, camera: Camera): string | null {
  if (eyesOf(camera).some(isMirrored)) return why.mirroredView;
  const { clippingPlanes, opaque, depth } = renderer as Partial<WebGLRenderer> & {
    opaque?: boolean;
    depth?: boolean;
  };
  const target = (renderer as Partial<WebGLRenderer>).getRenderTarget?.();
  const hasDepth =
    target?.depthBuffer ??
    depth ??
    (renderer as Partial<WebGLRenderer>).getContextAttributes?.().depth;
  return clippingPlanes?.length || opaque === false || hasDepth === false ? why.noDepth : null;
}

/** Finds the objects that a render must draw, and those that its shadow maps must. */
export class Lists {
  readonly seen = new IdSet();
  readonly casters = new IdSet();
  /** The lights whose shadow maps the render draws as part of itself. */
  lights: ShadowLight[] = [];

  readonly #scene: SceneWorld;
  readonly #tuning: Tuning;
  readonly #maps: TrimmedMaps;
  readonly #view: View;
  readonly #shading = new IdSet();
  readonly #receivers: Mover[] = [];
  #settings = '';
  #lightView: View | undefined;
  #shadows: Shadows | undefined;

  constructor(scene: SceneWorld, tuning: Tuning, maps: TrimmedMaps) {
    this.#scene = scene;
    this.#tuning = tuning;
    this.#maps = maps;
    this.#view = scene.store.world.createView(tuning);
  }

  /** Fills `seen`, `casters` and the answers of the survey's boxes. */
  find(survey: Survey, allowed: Allowed): void {
    const { renderer, camera, webgl, castersOnly } = survey.render;
    const { origin, instanceIds } = this.#scene.store;
    const eyes = eyesOf(camera);
    this.lights = webgl ? lightsToDraw(renderer, survey.lights) : [];
    if (webgl) this.#maps.note(survey.lights, this.lights, renderer);
    if (survey.boxes.count + survey.batches.length === 0) return;
    this.seen.clear(instanceIds.end);
    if (castersOnly) {
      for (const eye of eyes)
        this.seen.add(this.#frustumOnly().cull(cameraOf(eye, origin.position)).ids);
      return;
    }

    const occlusion = allowed.occlusion && !survey.count(whyNoOcclusion(renderer, camera));
    // In water, the library takes what is mirrored under the shore as hidden. A Reflector's filtered
    // or rippled lookups do reach there.
    const terrainHides = survey.terrainHides && !isOblique(camera);
    this.#configure(
      occlusion ? (terrainHides ? [] : ['terrain']) : FRUSTUM_ONLY,
      survey.boxes.count > 0,
    );

    const casts = survey.batches.some(({ mesh }) => mesh.castShadow || mesh.receiveShadow);
    const reaches = casts
      ? this.lights.map((light) => reachOf(light, camera, origin.position))
      : [];
    // A callback may draw a mirror, which looks up its shadows in this render's maps.
    const mayTrim = occlusion && allowed.unseenShadows && eyes.length === 1 && !survey.callsBack;
    const trimmed = mayTrim && casts ? this.#cullWithSun(survey) : null;
    if (!trimmed) this.#cullEach(survey, origin.position);
    this.casters.clear(instanceIds.end);
    reaches.forEach((cameras, i) => {
      const among = this.lights[i] === trimmed ? this.#shading : undefined;
      for (const reach of cameras) this.casters.add(this.#frustumOnly().cull(reach).ids, among);
    });
  }

  /** Fills only `seen` and the answers, with nothing hidden. */
  findInFrustum(survey: Survey): void {
    const { origin, instanceIds } = this.#scene.store;
    this.seen.clear(instanceIds.end);
    this.#configure(FRUSTUM_ONLY, survey.boxes.count > 0);
    this.#cullEach(survey, origin.position);
  }

  #cullEach(survey: Survey, origin: Vector3): void {
    for (const eye of eyesOf(survey.render.camera)) {
      this.seen.add(this.#view.cull(cameraOf(eye, origin)).ids);
      this.#ask(survey);
    }
  }

  #frustumOnly(): View {
    return (this.#lightView ??= this.#scene.store.world.createView({ skip: FRUSTUM_ONLY }));
  }

  #ask({ boxes }: Survey): void {
    if (boxes.count === 0) return;
    const { x, y, z } = this.#scene.store.origin.position;
    boxes.show(this.#view.query({ boxes: boxes.values, origin: [-x, -y, -z] }).shown);
  }

  /** Each sun's casters take a cull of the camera, so a scene with several is not trimmed. */
  #cullWithSun(survey: Survey): ShadowLight | null {
    const { renderer, camera } = survey.render;
    const { world, origin, instanceIds } = this.#scene.store;
    const [eye] = eyesOf(camera);
    const suns = this.lights.map((light) =>
      this.#maps.mayTrim(light) ? sunOf(renderer, light, eye) : null,
    );
    const [sun, other] = suns.filter((found) => found !== null) as (typeof suns)[number][];
    if (!sun || other) return null;

    const wholeSlices = survey.unknownReceivers || !this.#placeReceivers(survey);
    this.#shadows ??= world.createShadows();
    const { visible, casters } = this.#view.cullShadows(
      cameraOf(eye, origin.position),
      this.#shadows,
      { ...sun, wholeSlices },
    );
    this.seen.add(visible.ids);
    this.#shading.clear(instanceIds.end);
    this.#shading.add(casters[0].ids);
    this.#ask(survey);
    const light = this.lights[suns.indexOf(sun)];
    this.#maps.trim(light, renderer);
    return light;
  }

  /** Puts in the world a box for each thing that takes shadows and is not there, if they are few. */
  #placeReceivers({ receivers, boxes }: Survey): boolean {
    const { world, origin } = this.#scene.store;
    if (receivers.length > RECEIVERS) return false;
    const [movers, { values }] = [this.#receivers, boxes];
    const bounds = receivers.flatMap((box) => [...values.subarray(6 * box, 6 * box + 6)]);
    try {
      for (const mover of movers.splice(receivers.length)) mover.dispose();
      while (movers.length < receivers.length) {
        movers.push(
          world.addMover({ id: FIRST_UNREAD_ID, bounds: { min: [0, 0, 0], max: [0, 0, 0] } }),
        );
      }
      if (movers.length > 0)
        world.moveAll(movers, { bounds, origin: origin.position.clone().negate().toArray() });
      return true;
    } catch (error) {
      refusalOf(error);
      return false;
    }
  }

  #configure(skip: NonNullable<ViewSettings['skip']>, queries: boolean): void {
    const { store, ground } = this.#scene;
    const key = `${store.kinds.version} ${skip.length} ${String(queries)}`;
    if (key === this.#settings) return;
    const terrainDiagonal =
      (ground && 'diagonal' in ground ? ground.diagonal : null) ?? this.#tuning.terrainDiagonal;
    this.#view.configure({
      ...this.#tuning,
      kinds: store.kinds.rules,
      layerMask: DRAWN,
      terrainDiagonal,
      skip,
      queries,
    });
    this.#settings = key;
  }
}
