import { type ArrayCamera, type Camera as ThreeCamera, WebGPUCoordinateSystem } from 'three';
import type { Camera, Depth } from '../index.js';

function depthOf(camera: ThreeCamera): Depth {
  if (camera.reversedDepth) return 'one-to-zero';
  return camera.coordinateSystem === WebGPUCoordinateSystem ? 'zero-to-one' : 'minus-one-to-one';
}

/** The camera with its eye as the origin, so that a large world loses nothing to floats. */
export function cameraOf(camera: ThreeCamera): Camera {
  return {
    view: camera.matrixWorldInverse.elements.slice().fill(0, 12, 15),
    projection: camera.projectionMatrix.elements,
    origin: camera.matrixWorld.elements.slice(12, 15),
    depth: depthOf(camera),
  };
}

/** Whether its near plane is tilted, as a mirror's is. */
export function isOblique({ projectionMatrix: { elements } }: ThreeCamera): boolean {
  return elements[2] !== 0 || elements[6] !== 0;
}

/** The cameras that a render draws with: a headset has one for each eye. */
export function eyesOf(camera: ThreeCamera): readonly ThreeCamera[] {
  return 'isArrayCamera' in camera ? (camera as ArrayCamera).cameras : [camera];
}
