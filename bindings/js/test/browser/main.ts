// Runs the cases for ../pixels.ts, which finds these functions on the window.
import { SceneCuller } from 'hulldown/three';
import { WebGLRenderer } from 'three';
import { cases } from './cases.js';
import { Stage } from './stage.js';

/** Sums over a case's frames. */
export interface Outcome {
  differingPixels: number;
  drawn: number;
  inFrustum: number;
  refusals: string[];
}

const [WIDTH, HEIGHT, FRAMES] = [256, 144, 4];

const renderer = new WebGLRenderer();
renderer.setSize(WIDTH, HEIGHT);
renderer.shadowMap.enabled = true;

function draw({ scene, camera }: Stage): Uint32Array {
  renderer.render(scene, camera);
  const gl = renderer.getContext();
  const pixels = new Uint8Array(4 * WIDTH * HEIGHT);
  gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return new Uint32Array(pixels.buffer);
}

/** Plays a case from its start, on a stage of its own. */
async function play(name: string, seed: number, outcome?: Outcome): Promise<Uint32Array[]> {
  const stage = new Stage(seed);
  const change = cases[name](stage, renderer);
  const culler = outcome && (await SceneCuller.attach(stage.scene, stage.options));
  // A mirror is known only once it has been drawn.
  stage.camera.position.set(0, 200, 1);
  stage.camera.lookAt(0, 0, 0);
  draw(stage);

  const frames = Array.from({ length: FRAMES }, (_, frame) => {
    stage.wander(frame % 2 ? 12 : 4);
    change?.(frame);
    const pixels = draw(stage);
    if (culler) {
      outcome.drawn += culler.stats.drawn;
      if (culler.stats.refusal) outcome.refusals.push(culler.stats.refusal);
      culler.occlusion = false;
      renderer.render(stage.scene, stage.camera);
      outcome.inFrustum += culler.stats.drawn;
      culler.occlusion = true;
    }
    return pixels;
  });
  culler?.dispose();
  return frames;
}

const api = {
  names: Object.keys(cases),

  async compare(name: string, seed: number): Promise<Outcome> {
    const outcome: Outcome = { differingPixels: 0, drawn: 0, inFrustum: 0, refusals: [] };
    const plain = await play(name, seed);
    const culled = await play(name, seed, outcome);
    outcome.differingPixels = plain.reduce(
      (sum, pixels, frame) => sum + pixels.filter((pixel, i) => pixel !== culled[frame][i]).length,
      0,
    );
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

declare global {
  var hulldownCases: typeof api;
}
globalThis.hulldownCases = api;
