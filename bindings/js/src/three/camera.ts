import {
  type ArrayCamera,
  type Camera as ThreeCamera,
  Frustum,
  Matrix4,
  type Object3D,
  type OrthographicCamera,
  type Vector3,
  WebGLCoordinateSystem,
  WebGPUCoordinateSystem,
} from 'three';
import type { Camera, Depth } from '../index.js';
import { determinantOf } from './origin.js';

/** The part of a 24-bit depth buffer's range within which two depths may be taken as equal. */
const DEPTH_STEP = 2 ** -23;

function depthOf(camera: ThreeCamera): Depth {
  if (camera.reversedDepth) return 'one-to-zero';
  return camera.coordinateSystem === WebGPUCoordinateSystem ? 'zero-to-one' : 'minus-one-to-one';
}

/** Where an object stands in a world whose origin is at `origin` in the scene. */
export function placeOf({ matrixWorld: { elements } }: Object3D, origin: Vector3): number[] {
  return [elements[12] - origin.x, elements[13] - origin.y, elements[14] - origin.z];
}

/** The camera with its eye as the origin, so that a large world loses nothing to floats. */
export function cameraOf(camera: ThreeCamera, origin: Vector3): Camera {
  return {
    view: camera.matrixWorldInverse.elements.slice().fill(0, 12, 15),
    projection: camera.projectionMatrix.elements,
    origin: placeOf(camera, origin),
    depth: depthOf(camera),
  };
}

/** Whether its near plane is tilted, as a mirror's is. */
export function isOblique({ projectionMatrix: { elements } }: ThreeCamera): boolean {
  return elements[2] !== 0 || elements[6] !== 0;
}

/** Whether it turns the picture over. three.js then draws the backs of one-sided meshes. */
export function isMirrored({
  matrixWorldInverse,
  projectionMatrix: { elements: p },
}: ThreeCamera): boolean {
  return determinantOf(matrixWorldInverse.elements) * (p[0] * p[5] - p[1] * p[4]) < 0;
}

/** The cameras that a render draws with: a headset has one for each eye. */
export function eyesOf(camera: ThreeCamera): readonly ThreeCamera[] {
  return 'isArrayCamera' in camera ? (camera as ArrayCamera).cameras : [camera];
}

/** How far behind a wall something may still show through it: `constant + square * distance ** 2`. */
export function depthErrorOf(camera: ThreeCamera): { constant: number; square: number } {
  const { near = Infinity, far = 0 } = camera as Partial<OrthographicCamera>;
  if ('isOrthographicCamera' in camera)
    return { constant: DEPTH_STEP * Math.abs(far - near), square: 0 };
  return { constant: 0, square: camera.reversedDepth || !(near > 0) ? 0 : DEPTH_STEP / near };
}

function frustumOf(camera: ThreeCamera, webgl: boolean): Frustum {
  const matrix = new Matrix4().multiplyMatrices(camera.projectionMatrix, camera.matrixWorldInverse);
  const system = webgl ? WebGLCoordinateSystem : camera.coordinateSystem;
  return new Frustum().setFromProjectionMatrix(matrix, system, camera.reversedDepth);
}

function meets(object: Object3D, frustum: Frustum): boolean {
  const { intersectsFrustum } = object as { intersectsFrustum?: (frustum: Frustum) => boolean };
  return intersectsFrustum
    ? intersectsFrustum.call(object, frustum)
    : frustum.intersectsObject(object);
}

/** three.js's own culling. It goes by spheres that may be stale, and what it drops hides nothing. */
export class Frusta {
  readonly #eyes: Frustum[];
  /** Older releases cull for a headset with one frustum round both eyes. */
  readonly #both: Frustum | null;

  constructor(camera: ThreeCamera, webgl: boolean) {
    this.#eyes = eyesOf(camera).map((eye) => frustumOf(eye, webgl));
    this.#both = 'isArrayCamera' in camera ? frustumOf(camera, webgl) : null;
  }

  mayDraw(object: Object3D): boolean {
    if (!object.frustumCulled) return true;
    for (const frustum of this.#eyes) if (meets(object, frustum)) return true;
    return false;
  }

  /** Given that it may be. */
  surelyDraws(object: Object3D): boolean {
    return (
      !this.#both ||
      !object.frustumCulled ||
      'intersectsFrustum' in (object as object) ||
      meets(object, this.#both)
    );
  }
}
