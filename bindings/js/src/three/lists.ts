import type { Camera, WebGLRenderer } from 'three';
import type { Shadows, Tuning, View, ViewSettings } from '../index.js';
import { cameraOf, eyesOf, isOblique } from './camera.js';
import { IdSet } from './id-set.js';
import { lightsToDraw, reachOf, sunOf } from './lights.js';
import { DRAWN, type SceneWorld, type Survey } from './scene-world.js';

/** What a render may leave out, beside what is outside its frustum. */
export interface Allowed {
  occlusion: boolean;
  /** Casters whose shadows fall only on what this camera cannot see. */
  unseenShadows: boolean;
}

const FRUSTUM_ONLY = ['terrain', 'brushes'] as const;

/** Finds the objects that a render must draw, and those that its shadow maps must. */
export class Lists {
  readonly seen: IdSet;
  readonly casters: IdSet;
  /** Whether the render draws any shadow map. */
  hasShadows = false;

  readonly #scene: SceneWorld;
  readonly #tuning: Tuning;
  readonly #view: View;
  readonly #shading: IdSet;
  #settings = '';
  #lightView: View | undefined;
  #shadows: Shadows | undefined;

  constructor(scene: SceneWorld, tuning: Tuning) {
    this.#scene = scene;
    this.#tuning = tuning;
    this.#view = scene.world.createView(tuning);
    this.seen = new IdSet(scene.idLimit);
    this.casters = new IdSet(scene.idLimit);
    this.#shading = new IdSet(scene.idLimit);
  }

  find(renderer: WebGLRenderer, camera: Camera, survey: Survey, allowed: Allowed): void {
    const { world } = this.#scene;
    // In water, the library takes what is mirrored under the shore as hidden. A Reflector's filtered
    // or rippled lookups do reach there.
    const terrainHides = survey.terrainHides && !isOblique(camera);
    this.#configure(survey, allowed.occlusion ? (terrainHides ? [] : ['terrain']) : FRUSTUM_ONLY);
    const eyes = eyesOf(camera);
    const lights = lightsToDraw(renderer, survey.lights);
    const reaches = lights.map((light) => reachOf(light, camera));
    const mayTrim = allowed.occlusion && allowed.unseenShadows && eyes.length === 1;
    const suns = lights.map((light) => (mayTrim ? sunOf(renderer, light, eyes[0]) : null));

    // Each sun's casters take a cull of the camera, so a scene with several is not trimmed.
    const trimmed = suns.filter(Boolean).length === 1 ? suns.findIndex(Boolean) : -1;
    const sun = trimmed < 0 ? null : suns[trimmed];
    this.seen.clear();
    if (sun) {
      this.#shadows ??= world.createShadows();
      const { visible, casters } = this.#view.cullShadows(cameraOf(eyes[0]), this.#shadows, {
        ...sun,
        wholeSlices: survey.unknownReceivers,
      });
      this.seen.add(visible.ids);
      this.#shading.clear();
      this.#shading.add(casters[0].ids);
    } else {
      for (const eye of eyes) this.seen.add(this.#view.cull(cameraOf(eye)).ids);
    }

    this.hasShadows = lights.length > 0;
    if (!this.hasShadows) return;
    const lightView = (this.#lightView ??= world.createView({ skip: FRUSTUM_ONLY }));
    this.casters.clear();
    reaches.forEach((cameras, i) => {
      const among = i === trimmed ? this.#shading : undefined;
      for (const reach of cameras) this.casters.add(lightView.cull(reach).ids, among);
    });
  }

  #configure(survey: Survey, skip: ViewSettings['skip']): void {
    const settings: ViewSettings = {
      kinds: this.#scene.kinds(survey),
      layerMask: DRAWN,
      terrainDiagonal: this.#scene.ground.diagonal ?? this.#tuning.terrainDiagonal,
      skip,
    };
    const text = JSON.stringify(settings);
    if (text !== this.#settings) this.#view.configure({ ...this.#tuning, ...settings });
    this.#settings = text;
  }
}
