import type { Stats } from 'hulldown/three';

function element<T extends Element>(selector: string, type: new () => T): T {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`The page has no ${selector}`);
  return found;
}

export const controls = {
  canvas: element('canvas', HTMLCanvasElement),
  occlusion: element('#occlusion', HTMLInputElement),
  freeze: element('#freeze', HTMLInputElement),
  tour: element('#tour', HTMLInputElement),
  place: element('#place', HTMLInputElement),
};

/** Shows a message in place of the controls, or with null the controls. */
export function showStatus(message: string | null): void {
  element('#status', HTMLElement).textContent = message;
  element('form', HTMLElement).hidden = message !== null;
}

export function showFrustumCount(count: number): void {
  element('#frustum', HTMLElement).textContent = count.toLocaleString('en');
}

const means = new Map<string, number>();

/** `frame` is the time since the last one, or null if the camera stands still. */
export function showCounts(stats: Stats, triangles: number, frame: number | null): void {
  const { objects, drawn, casters, cullMilliseconds: cull, milliseconds: culler } = stats;
  for (const [id, count] of Object.entries({ objects, drawn, casters, triangles })) {
    element(`#${id}`, HTMLElement).textContent = count.toLocaleString('en');
  }
  // A browser's clock is coarse, so times are averaged while frames keep coming.
  if (frame === null) means.clear();
  for (const [id, time] of Object.entries({ cull, culler, frame })) {
    const mean = time === null ? null : 0.9 * (means.get(id) ?? time) + 0.1 * time;
    if (mean !== null) means.set(id, mean);
    element(`#${id}`, HTMLElement).textContent = mean === null ? 'still' : `${mean.toFixed(1)} ms`;
  }
}
