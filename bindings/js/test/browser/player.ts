// Plays cases for ../pixels.ts, which finds these functions on the window.
import { SceneCuller } from 'hulldown/three';
import { type Case, HEIGHT, type Renderer, Stage, WIDTH } from './stage.js';

/** Sums over a case's frames. */
export interface Outcome {
  differingPixels: number;
  /** Whether the frames differ from each other, as blank ones would not. */
  varies: boolean;
  /** Triangles drawn without the culler and with it, in shadow maps too. */
  triangles: [number, number];
  /** Of the culler's objects. */
  drawn: number;
  inFrustum: number;
  refusals: string[];
  /** What the case expects: that occlusion drops something, or only that nothing changes. */
  culls: boolean;
}

export interface Suite {
  cases: Record<string, Case>;
  renderer(): Promise<Renderer>;
}

const FRAMES = 4;

export function pixelsOf({ domElement }: Renderer): Uint32Array {
  const gl = domElement.getContext('webgl2');
  if (!gl) throw new Error('The renderer has no WebGL context');
  const pixels = new Uint8Array(4 * WIDTH * HEIGHT);
  gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return new Uint32Array(pixels.buffer);
}

export function differences(a: Uint32Array, b: Uint32Array): number {
  return a.filter((pixel, i) => pixel !== b[i]).length;
}

/** Plays a case from its start, on a stage of its own. */
async function play(
  setUp: Case,
  renderer: Renderer,
  seed: number,
  outcome: Outcome,
  culled: boolean,
): Promise<Uint32Array[]> {
  Object.assign(renderer.shadowMap, { enabled: true, autoUpdate: true, needsUpdate: false });
  const stage = new Stage(seed, renderer);
  const change = setUp(stage);
  outcome.culls = stage.culls;
  const culler = (stage.culler = culled
    ? await SceneCuller.attach(stage.scene, stage.options)
    : null);

  const frames = [];
  for (let frame = 0; frame < FRAMES; frame++) {
    // WebGPURenderer draws a shadow map once in each frame of the page.
    if (!('isWebGLRenderer' in renderer)) await new Promise(requestAnimationFrame);
    stage.wander(frame % 2 ? 12 : 4);
    change?.(frame);
    renderer.info.autoReset = false;
    renderer.info.reset();
    stage.draw();
    frames.push(pixelsOf(renderer));
    outcome.triangles[+culled] += renderer.info.render.triangles;
    if (!culler?.enabled || !stage.culler) continue;
    outcome.drawn += culler.stats.drawn;
    outcome.inFrustum += culler.countInFrustum();
    if (culler.stats.refusal) outcome.refusals.push(culler.stats.refusal);
  }
  culler?.dispose();
  stage.dispose();
  return frames;
}

export function apiOf(suites: Record<string, Suite>) {
  const renderers = new Map<Suite, Promise<Renderer>>();
  return {
    names: Object.entries(suites).flatMap(([suite, { cases }]) =>
      Object.keys(cases).map((name) => [suite, name]),
    ),

    async compare(suiteName: string, name: string, seed: number): Promise<Outcome> {
      const suite = suites[suiteName];
      const made = renderers.get(suite) ?? suite.renderer();
      renderers.set(suite, made);
      const outcome: Outcome = {
        differingPixels: 0,
        varies: false,
        triangles: [0, 0],
        drawn: 0,
        inFrustum: 0,
        refusals: [],
        culls: true,
      };
      const plain = await play(suite.cases[name], await made, seed, outcome, false);
      const culled = await play(suite.cases[name], await made, seed, outcome, true);
      outcome.differingPixels = plain.reduce(
        (sum, pixels, frame) => sum + differences(pixels, culled[frame]),
        0,
      );
      outcome.varies = plain.some((pixels) => differences(pixels, plain[0]) > 0);
      return outcome;
    },

    cullInWorker(): Promise<number[]> {
      const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
      return new Promise((resolve, reject) => {
        worker.onmessage = ({ data }: MessageEvent<number[]>) => {
          resolve(data);
        };
        worker.onerror = reject;
      });
    },
  };
}

declare global {
  var hulldownCases: ReturnType<typeof apiOf>;
}
