// Mountains round a river that runs in a loop. The water is at y = 0.
import {
  BufferAttribute,
  Color,
  MathUtils,
  Mesh,
  MeshLambertMaterial,
  MeshPhongMaterial,
  MixOperation,
  PlaneGeometry,
  type Texture,
  Vector3,
} from 'three';
import { TO_SUN } from './daylight.js';
import { hash, noise, ridges } from './noise.js';

const { lerp, smoothstep } = MathUtils;

export const SIZE = 9000;

const SAND = new Color('#9c9070');
const MEADOW = new Color('#6d8238');
const FOREST_FLOOR = new Color('#39491f');
const ROCK = new Color('#5f5f60');
const SNOW = new Color('#f4f6fb');
const SHADE = new Color(0.44, 0.52, 0.68);

export class Land {
  readonly #heights: Float32Array;
  readonly #sunshine: Float32Array;
  readonly #woodland: Float32Array;

  constructor(
    readonly cells: number,
    readonly seed: number,
  ) {
    this.#heights = this.#sample((x, z) => this.#shape(x, z));
    this.#sunshine = this.#sample((x, z) => this.#lookForSun(x, z));
    this.#woodland = this.#sample((x, z) => this.#suitsTrees(x, z));
  }

  /** The middle of the river. `place` runs from 0 to 1 round the loop. */
  river(place: number): Vector3 {
    const angle = 2 * Math.PI * place;
    return new Vector3(Math.cos(angle), 0, Math.sin(angle)).multiplyScalar(
      this.#riverRadius(angle),
    );
  }

  height(x: number, z: number): number {
    return this.#interpolate(this.#heights, x, z);
  }

  /** Rise over run. */
  slope(x: number, z: number): number {
    const east = this.height(x + 8, z) - this.height(x - 8, z);
    const south = this.height(x, z + 8) - this.height(x, z - 8);
    return Math.sqrt(east * east + south * south) / 16;
  }

  /** From 0 for open ground to 1 for closed forest. */
  woodland(x: number, z: number): number {
    return this.#interpolate(this.#woodland, x, z);
  }

  /** Darkens a colour where mountains keep the sun off. The shadow map is too small for those. */
  shade(colour: Color, x: number, z: number): Color {
    const sun = this.#interpolate(this.#sunshine, x, z);
    const { r, g, b } = colour;
    return colour.setRGB(
      r * lerp(SHADE.r, 1, sun),
      g * lerp(SHADE.g, 1, sun),
      b * lerp(SHADE.b, 1, sun),
    );
  }

  groundMesh(): Mesh {
    const geometry = new PlaneGeometry(SIZE, SIZE, this.cells, this.cells).rotateX(-Math.PI / 2);
    const position = geometry.getAttribute('position');
    const colours = new Float32Array(3 * position.count);
    const colour = new Color();
    this.#heights.forEach((height, i) => {
      position.setY(i, height);
      this.#paint(colour, position.getX(i), position.getZ(i)).toArray(colours, 3 * i);
    });
    geometry.setAttribute('color', new BufferAttribute(colours, 3)).computeVertexNormals();
    const mesh = new Mesh(
      geometry,
      new MeshLambertMaterial({ vertexColors: true, flatShading: true }),
    );
    mesh.receiveShadow = true;
    return mesh;
  }

  waterMesh(sky: Texture): Mesh {
    const look = {
      color: '#0d4552',
      envMap: sky,
      combine: MixOperation,
      reflectivity: 0.16,
      shininess: 300,
    };
    return new Mesh(
      new PlaneGeometry(SIZE, SIZE, 16, 16).rotateX(-Math.PI / 2),
      new MeshPhongMaterial(look),
    );
  }

  #riverRadius(angle: number): number {
    const bend = (waves: number): number => Math.sin(waves * angle + 7 * hash(waves, 0, this.seed));
    return SIZE * (0.27 + 0.035 * bend(3) + 0.018 * bend(7) + 0.004 * bend(19));
  }

  #shape(x: number, z: number): number {
    const fromRiver = Math.abs(Math.hypot(x, z) - this.#riverRadius(Math.atan2(z, x)));
    const width = 20 + 110 * noise(x / 600, z / 600, this.seed + 10) ** 2;
    const banks = lerp(-8, 9, smoothstep(fromRiver, 0, 2 * width));
    const hills =
      75 * noise(x / 330, z / 330, this.seed + 11) ** 2 * smoothstep(fromRiver, width, 380);
    const peaks = 1100 * ridges(x / 2100, z / 2100, this.seed) * smoothstep(fromRiver, 0, 1500);
    const crags = 0.07 * peaks * noise(x / 55, z / 55, this.seed + 12);
    return banks + hills + peaks + crags;
  }

  #suitsTrees(x: number, z: number): number {
    const height = this.height(x, z);
    const glades =
      0.7 * noise(x / 260, z / 260, this.seed + 20) + 0.3 * noise(x / 70, z / 70, this.seed);
    const belt = smoothstep(height, 2, 9) * (1 - smoothstep(height + 200 * glades, 480, 640));
    return belt * smoothstep(glades, 0.3, 0.42) * (1 - smoothstep(this.slope(x, z), 0.95, 1.25));
  }

  #lookForSun(x: number, z: number): number {
    const start = this.height(x, z) + 15;
    let clearance = 1;
    for (let far = 40; far < 3000; far *= 1.25) {
      const above = start + far * TO_SUN.y - this.height(x + far * TO_SUN.x, z + far * TO_SUN.z);
      clearance = Math.min(clearance, above / far);
    }
    return smoothstep(clearance, -0.03, 0.05);
  }

  #paint(colour: Color, x: number, z: number): Color {
    const [height, slope] = [this.height(x, z), this.slope(x, z)];
    const mottle = noise(x / 45, z / 45, this.seed + 30);
    colour
      .lerpColors(SAND, MEADOW, smoothstep(height, 0, 4))
      .lerp(FOREST_FLOOR, this.woodland(x, z));
    colour.lerp(ROCK, smoothstep(slope + height / 900 + 0.2 * mottle, 0.9, 1.3));
    colour.multiplyScalar(0.8 + 0.4 * mottle);
    colour.lerp(SNOW, smoothstep(height + 110 * mottle - 170 * slope, 530, 600));
    return this.shade(colour, x, z);
  }

  #sample(at: (x: number, z: number) => number): Float32Array {
    const side = this.cells + 1;
    const metres = (index: number): number => SIZE * (index / this.cells - 0.5);
    return new Float32Array(side * side).map((_, i) =>
      at(metres(i % side), metres(Math.floor(i / side))),
    );
  }

  #interpolate(samples: Float32Array, x: number, z: number): number {
    const u = MathUtils.clamp(x / SIZE + 0.5, 0, 0.99999) * this.cells;
    const v = MathUtils.clamp(z / SIZE + 0.5, 0, 0.99999) * this.cells;
    const near = Math.floor(v) * (this.cells + 1) + Math.floor(u);
    const far = near + this.cells + 1;
    const along = u - Math.floor(u);
    return lerp(
      lerp(samples[near], samples[near + 1], along),
      lerp(samples[far], samples[far + 1], along),
      v - Math.floor(v),
    );
  }
}
