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
import { cameraOf } from './camera.js';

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

function cubeRound(light: PointLight): Camera {
  const reach = light.distance || light.shadow.camera.far;
  return {
    view: new Matrix4().elements,
    projection: new Matrix4().makeScale(1 / reach, 1 / reach, -1 / reach).elements,
    origin: light.matrixWorld.elements.slice(12, 15),
  };
}

/** Cameras that between them see all that a light's shadow map can hold. */
export function reachOf(light: ShadowLight, viewer: ThreeCamera): Camera[] {
  if ('isPointLight' in light) return [cubeRound(light as unknown as PointLight)];
  const { shadow } = light;
  // As three.js is about to. Lights with cascades fit them to the viewer.
  if (!shadow.map) shadow.camera.updateProjectionMatrix();
  (shadow.updateMatrices as (light: Light, viewer: ThreeCamera) => void)(light, viewer);
  if (shadow.getViewportCount() === 1) return [cameraOf(shadow.camera)];
  return Array.from({ length: shadow.getViewportCount() }, (_, i) => cameraOf(shadow.getCamera(i)));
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
