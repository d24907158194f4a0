// What three.js's shadow maps take in, in Hulldown's terms.
import {
  type Camera as ThreeCamera,
  type DirectionalLight,
  type Light,
  type LightShadow,
  Matrix4,
  type OrthographicCamera,
  type PointLight,
  Vector3,
  VSMShadowMap,
  type WebGLRenderer,
} from 'three';
import type { Camera, Sun } from '../index.js';
import { cameraOf, placeOf } from './camera.js';

export type ShadowLight = Light & { shadow: LightShadow<OrthographicCamera> };

/** Those of `lights` whose shadow maps this render will draw. */
export function lightsToDraw(
  { shadowMap }: WebGLRenderer,
  lights: readonly Light[],
): ShadowLight[] {
  if (!shadowMap.enabled || !(shadowMap.autoUpdate || shadowMap.needsUpdate)) return [];
  return lights.filter((light): light is ShadowLight => {
    const { shadow } = light as Partial<ShadowLight>;
    return light.castShadow && shadow !== undefined && (shadow.autoUpdate || shadow.needsUpdate);
  });
}

/**
 * Keeps track of the shadow maps that lack the casters whose shadows one camera could not see. No other
 * render may look at such a map, as a mirror's does, or any after `autoUpdate` is switched off.
 */
export class TrimmedMaps {
  readonly #trimmed = new Map<LightShadow, WebGLRenderer>();
  /** Those that some render has used without drawing them. They stay whole for good. */
  readonly #reused = new WeakSet<LightShadow>();

  /** Call it before each render, culled or not. It has three.js draw again what would be reused. */
  repair(renderer: WebGLRenderer): void {
    for (const [shadow, owner] of this.#trimmed) {
      if (owner !== renderer) continue;
      const { enabled, autoUpdate } = renderer.shadowMap;
      if (enabled && autoUpdate && shadow.autoUpdate) continue;
      this.#reused.add(shadow);
      this.#trimmed.delete(shadow);
      shadow.needsUpdate = renderer.shadowMap.needsUpdate = true;
    }
  }

  /** Notes which of a render's lights have their maps `drawn`. */
  note(lights: readonly Light[], drawn: readonly ShadowLight[], renderer: WebGLRenderer): void {
    for (const light of lights as ShadowLight[]) {
      if (drawn.includes(light)) this.#trimmed.delete(light.shadow);
      else if (light.castShadow && 'shadow' in light && renderer.shadowMap.enabled)
        this.#reused.add(light.shadow);
    }
  }

  mayTrim({ shadow }: ShadowLight): boolean {
    return !this.#reused.has(shadow);
  }

  trim({ shadow }: ShadowLight, renderer: WebGLRenderer): void {
    this.#trimmed.set(shadow, renderer);
  }

  /** For when no more renders will be seen. */
  repairAll(): void {
    for (const [shadow, renderer] of this.#trimmed)
      shadow.needsUpdate = renderer.shadowMap.needsUpdate = true;
    this.#trimmed.clear();
  }
}

function cubeRound(light: PointLight, origin: Vector3): Camera {
  const reach = light.distance || light.shadow.camera.far;
  return {
    view: new Matrix4().elements,
    projection: new Matrix4().makeScale(1 / reach, 1 / reach, -1 / reach).elements,
    origin: placeOf(light, origin),
  };
}

/** Cameras that between them see all that a light's shadow map can hold. */
export function reachOf(light: ShadowLight, viewer: ThreeCamera, origin: Vector3): Camera[] {
  if ('isPointLight' in light) return [cubeRound(light as unknown as PointLight, origin)];
  const { shadow } = light;
  // As three.js is about to. Lights with cascades fit them to the viewer.
  if (!shadow.map) shadow.camera.updateProjectionMatrix();
  (shadow.updateMatrices as (light: Light, viewer: ThreeCamera) => void)(light, viewer);
  if (shadow.getViewportCount() === 1) return [cameraOf(shadow.camera, origin)];
  return Array.from({ length: shadow.getViewportCount() }, (_, i) =>
    cameraOf(shadow.getCamera(i), origin),
  );
}

/** How far along the viewer's direction a shadow camera's box reaches. */
function depthReached(shadowCamera: OrthographicCamera, viewer: ThreeCamera): number {
  const toView = new Matrix4()
    .multiplyMatrices(viewer.matrixWorldInverse, shadowCamera.matrixWorld)
    .multiply(shadowCamera.projectionMatrixInverse).elements;
  const depth = Math.abs(toView[2]) + Math.abs(toView[6]) + Math.abs(toView[10]) - toView[14];
  // An orthographic view counts from its near plane, which may be behind it.
  return depth - Math.min((viewer as Partial<OrthographicCamera>).near ?? 0, 0);
}

/**
 * A light as a sun, if only the casters that shade what `viewer` sees matter. They do not if the map
 * is kept for later frames, or is blurred together with what lies behind. Call `reachOf` first.
 */
export function sunOf(
  renderer: WebGLRenderer,
  light: ShadowLight,
  viewer: ThreeCamera,
): Sun | null {
  const { shadow } = light;
  const redrawn = renderer.shadowMap.autoUpdate && shadow.autoUpdate;
  if (!('isDirectionalLight' in light) || !redrawn || renderer.shadowMap.type === VSMShadowMap) {
    return null;
  }
  const { camera, mapSize, radius, bias, normalBias } = shadow;
  const size = new Vector3().setFromMatrixScale(camera.projectionMatrixInverse).multiplyScalar(2);
  const most = renderer.capabilities.maxTextureSize;
  const texel = Math.hypot(size.x / Math.min(mapSize.x, most), size.y / Math.min(mapSize.y, most));
  // Each of the filter's taps blends the texels round it.
  const margin = (radius + 2) * texel + Math.abs(normalBias) + Math.abs(bias) * size.z;
  const target = new Vector3().setFromMatrixPosition(
    (light as unknown as DirectionalLight).target.matrixWorld,
  );
  return {
    direction: new Vector3().setFromMatrixPosition(light.matrixWorld).sub(target).toArray(),
    splits: [Math.max(depthReached(camera, viewer) + margin, 1)],
    marginMetres: [margin],
  };
}
