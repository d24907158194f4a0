import {
  type Camera,
  Color,
  DataTexture,
  DirectionalLight,
  EquirectangularReflectionMapping,
  FogExp2,
  HemisphereLight,
  LinearFilter,
  MathUtils,
  type Scene,
  SRGBColorSpace,
  type Texture,
  Vector3,
} from 'three';
import { noise } from './noise.js';

const { smoothstep } = MathUtils;

export const TO_SUN = new Vector3(0.8, 0.42, -0.1).normalize();

const HAZE = new Color('#c0d3e6');
const ZENITH = new Color('#3472c4');

/** Half the side of the square that the shadow map covers, in metres. */
const SHADOW_REACH = 420;

/** Clouds are noise on a level sheet overhead. Angles are in radians. */
function cloudCover(turn: number, up: number): number {
  const far = 2.2 / Math.tan(up + 0.06);
  const [x, z] = [far * Math.cos(turn), far * Math.sin(turn)];
  let cloud = 0;
  for (let scale = 1; scale <= 16; scale *= 2) cloud += noise(x * scale, z * scale, scale) / scale;
  return 0.85 * smoothstep(cloud, 1.05, 1.5) * smoothstep(up, 0.03, 0.2);
}

function paintSky(width: number): Texture {
  const height = width / 2;
  const pixels = new Uint8Array(4 * width * height).fill(255);
  for (let row = 0, at = 0; row < height; row++) {
    const up = Math.max(Math.PI * (row / height - 0.5), 0);
    const clear = ZENITH.clone()
      .lerp(HAZE, Math.exp(-6 * up))
      .convertLinearToSRGB()
      .toArray();
    for (let column = 0; column < width; column++, at += 4) {
      const cover = up > 0 ? cloudCover((2 * Math.PI * column) / width, up) : 0;
      for (let k = 0; k < 3; k++) pixels[at + k] = 255 * MathUtils.lerp(clear[k], 0.99, cover);
    }
  }
  return Object.assign(new DataTexture(pixels, width, height), {
    mapping: EquirectangularReflectionMapping,
    colorSpace: SRGBColorSpace,
    minFilter: LinearFilter,
    magFilter: LinearFilter,
    needsUpdate: true,
  });
}

/** The sky, the haze, and a sun whose shadow map stays ahead of the camera. */
export class Daylight {
  readonly sky: Texture;
  readonly #sun = new DirectionalLight('#ffe2b8', 4.2);

  /** `texels` is the side of the shadow map, and sets the sky's sharpness too. */
  constructor(scene: Scene, texels: number) {
    scene.background = this.sky = paintSky(texels / 2);
    scene.fog = new FogExp2(HAZE, 0.00021);
    scene.add(new HemisphereLight('#a9c8f5', '#5c6040', 1.9), this.#sun, this.#sun.target);

    const { shadow } = this.#sun;
    const [right, top, left, bottom] = [SHADOW_REACH, SHADOW_REACH, -SHADOW_REACH, -SHADOW_REACH];
    Object.assign(shadow.camera, { left, right, top, bottom, near: 1, far: 2000 });
    shadow.mapSize.setScalar(texels);
    shadow.normalBias = 0.4;
    this.#sun.castShadow = true;
  }

  follow(camera: Camera): void {
    const { shadow, target, position } = this.#sun;
    camera
      .getWorldDirection(target.position)
      .multiplyScalar(0.9 * SHADOW_REACH)
      .add(camera.position);

    // Moving by whole texels keeps the shadows' edges from crawling.
    const texel = (2 * SHADOW_REACH) / shadow.mapSize.x;
    const across = new Vector3(0, 1, 0).cross(TO_SUN).normalize();
    for (const axis of [across, TO_SUN.clone().cross(across)]) {
      target.position.addScaledVector(axis, -(target.position.dot(axis) % texel));
    }
    position.copy(target.position).addScaledVector(TO_SUN, 1000);
  }
}
