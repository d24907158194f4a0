// Times frames for ../frames.ts, which finds these functions on the window.
import { SceneCuller } from 'hulldown/three';
import { WebGLRenderer } from 'three';
import { Land, scenes } from './scenes.js';

/** Medians in milliseconds, without the culler and with it. */
export interface Times {
  /** Until `render` returns. */
  render: number[];
  /** Until the picture has been drawn. */
  frame: number[];
  frames: number;
}

const WARM_UP = 10;
const LEAST_FRAMES = 11;

const renderer = new WebGLRenderer();
renderer.setSize(160, 90);

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

const api = {
  names: Object.keys(scenes),

  /** Draws two copies of a scene in turn, for about `seconds`. */
  async time(name: string, flying: boolean, seconds: number): Promise<Times> {
    const end = performance.now() + 1000 * seconds;
    const [cells, fill] = scenes[name];
    const copies = [0, 1].map(() => {
      const land = new Land(cells, flying);
      fill(land);
      return { land, render: [] as number[], frame: [] as number[] };
    });
    const culler = await SceneCuller.attach(copies[1].land.scene, copies[1].land.options);
    const [gl, pixel] = [renderer.getContext(), new Uint8Array(4)];
    for (let i = 0; i < WARM_UP + LEAST_FRAMES || performance.now() < end; i++) {
      for (const { land, render, frame } of i % 2 ? copies : [...copies].reverse()) {
        land.advance(i);
        const start = performance.now();
        renderer.render(land.scene, land.camera);
        const submitted = performance.now();
        gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
        if (i < WARM_UP) continue;
        render.push(submitted - start);
        frame.push(performance.now() - start);
      }
      await new Promise((resolve) => setTimeout(resolve));
    }
    culler.dispose();
    return {
      render: copies.map(({ render }) => median(render)),
      frame: copies.map(({ frame }) => median(frame)),
      frames: copies[0].frame.length,
    };
  },

  /** In milliseconds: how long `attach` takes, and the longest that it keeps the page waiting. */
  async attach(instances: number): Promise<{ whole: number; longest: number }> {
    const land = new Land(512, false);
    land.instances(instances);
    const start = performance.now();
    let [last, longest] = [start, 0];
    const note = (): void => {
      longest = Math.max(longest, performance.now() - last);
      last = performance.now();
    };
    const timer = setInterval(note);
    (await SceneCuller.attach(land.scene, land.options)).dispose();
    clearInterval(timer);
    note();
    return { whole: last - start, longest };
  },
};

declare global {
  var hulldownFrames: typeof api;
}
globalThis.hulldownFrames = api;
