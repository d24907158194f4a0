// Compares pixels in headless Chromium: node pixels.js SAMPLE NEWEST OLDEST [PATTERN]
// Each is a folder that Vite has built: from samples/web, and from test/browser with each three.js.
// A pattern picks the tests whose names match it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import type { Page } from 'playwright-core';
import type {} from './browser/newest/main.js';
import { visit } from './chromium.js';
import { seed } from './support.js';

const [sampleFolder, newestFolder, oldestFolder, pattern = ''] = process.argv.slice(2);
const picks = (name: string): boolean => new RegExp(pattern).test(name);

interface Frame {
  /** RGBA, in base64. */
  pixels: string;
  drawn: number;
  inFrustum: number;
  casters: number;
}

/** Sets the sample's controls, and takes the frame that follows. `drop` spoils that frame's lists. */
function frameOf(
  page: Page,
  settings: { place: number; occlusion: boolean; drop?: 'objects' | 'casters' },
): Promise<Frame> {
  return page.evaluate(async ({ place, occlusion, drop }) => {
    const find = (selector: string): unknown => document.querySelector(selector);
    const canvas = find('canvas') as HTMLCanvasElement;
    const gl = canvas.getContext('webgl2');
    if (!gl) throw new Error('The sample has no WebGL context');
    gl.drawArraysInstanced = (mode, first, count, instances) => {
      const pass = gl.getParameter(gl.FRAMEBUFFER_BINDING) ? 'casters' : 'objects';
      const kept = pass === drop ? Math.floor(0.7 * instances) : instances;
      WebGL2RenderingContext.prototype.drawArraysInstanced.call(gl, mode, first, count, kept);
    };

    const [slider, toggle] = ['#place', '#occlusion'].map(find) as HTMLInputElement[];
    if (toggle.checked !== occlusion) toggle.click();
    slider.valueAsNumber = place;
    slider.dispatchEvent(new Event('input', { bubbles: true }));
    await new Promise(requestAnimationFrame);

    const bytes = new Uint8Array(4 * canvas.width * canvas.height);
    gl.readPixels(0, 0, canvas.width, canvas.height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
    const count = (id: string): number =>
      Number((find(id) as HTMLElement).innerText.replaceAll(',', ''));
    return {
      pixels: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')),
      drawn: count('#drawn'),
      inFrustum: count('#frustum'),
      casters: count('#casters'),
    };
  }, settings);
}

function differingPixels(...frames: [Frame, Frame]): number {
  const [a, b] = frames.map(
    ({ pixels }) => new Uint32Array(new Uint8Array(Buffer.from(pixels, 'base64')).buffer),
  );
  return a.filter((pixel, i) => pixel !== b[i]).length;
}

test('the sample looks the same with occlusion on and off', { skip: !picks('sample') }, (t) =>
  visit(sampleFolder, `?still&trees=20000&cells=96&seed=${seed}`, async (page) => {
    await page.waitForSelector('#drawn:not(:empty)', { state: 'attached' });
    const sums = { hidden: 0, hiddenCasters: 0, objects: 0, casters: 0 };
    for (const place of [0.1, 0.45, 0.8]) {
      const off = await frameOf(page, { place, occlusion: false });
      const on = await frameOf(page, { place, occlusion: true });
      assert.equal(differingPixels(on, off), 0, `at ${place} of the tour`);
      assert.equal(on.inFrustum, off.drawn);
      t.diagnostic(
        `0 pixels differ, with ${on.drawn} of ${off.drawn} objects and ${on.casters} of ${off.casters} casters`,
      );
      sums.hidden += off.drawn - on.drawn;
      sums.hiddenCasters += off.casters - on.casters;
      for (const drop of ['objects', 'casters'] as const) {
        sums[drop] ||= differingPixels(await frameOf(page, { place, occlusion: true, drop }), off);
      }
    }
    assert.ok(sums.hidden > 0 && sums.hiddenCasters > 0, 'nothing was culled');
    assert.ok(sums.objects > 0, 'dropping objects from the list changed no pixel');
    assert.ok(sums.casters > 0, 'dropping casters from the list changed no pixel');

    const before = await frameOf(page, { place: 0.1, occlusion: true });
    await page.evaluate(() => document.querySelector<HTMLInputElement>('#freeze')?.click());
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const frozen = await frameOf(page, { place: 0.6, occlusion: true });
    assert.equal(frozen.drawn, before.drawn);
    assert.ok(differingPixels(frozen, before) > 0);
  }),
);

for (const [release, folder] of Object.entries({ newest: newestFolder, oldest: oldestFolder })) {
  test(`a scene looks the same with a culler and without, in the ${release} three.js`, (t) =>
    visit(folder, '', async (page) => {
      for (const [suite, name] of await page.evaluate(() => hulldownCases.names)) {
        if (!picks(`${release} ${suite}: ${name}`)) continue;
        await t.test(`${suite}: ${name}`, async () => {
          const { differingPixels, varies, refusals, culls, drawn, inFrustum, triangles } =
            await page.evaluate((values) => hulldownCases.compare(...values), [
              suite,
              name,
              seed,
            ] as [string, string, number]);
          assert.deepEqual(
            { differingPixels, varies, refusals },
            { differingPixels: 0, varies: true, refusals: [] },
          );
          if (!culls) return;
          assert.ok(drawn > 0 && drawn < inFrustum, `${drawn} of ${inFrustum} were drawn`);
          assert.ok(
            triangles[1] < triangles[0],
            `${triangles[1]} of ${triangles[0]} triangles were drawn`,
          );
        });
      }
      assert.deepEqual(await page.evaluate(() => hulldownCases.cullInWorker()), [0]);
    }));
}

const data = process.env.HULLDOWN_DATA;

test(
  'shipped levels draw under half the calls, and look the same',
  { skip: !data || !picks('levels') },
  (t) =>
    visit(newestFolder, '', async (page) => {
      for (const level of (process.env.HULLDOWN_LEVELS ?? 'hacienda,cocoa_temple').split(',')) {
        const path = `${data ?? ''}/levels/${level}`;
        const lines = readFileSync(`${path}.cameras.csv`, 'utf8').trim().split('\n').slice(1);
        const { differingPixels, calls } = await page.evaluate(
          (values) => hulldownLevel(...values),
          [
            readFileSync(`${path}.glb`, 'base64'),
            lines.map((line) => line.split(',').map(Number)),
          ] as [string, number[][]],
        );
        await t.test(`${level}: ${calls[1]} of ${calls[0]} calls`, () => {
          assert.equal(differingPixels, 0);
          assert.ok(calls[1] < calls[0] / 2);
        });
      }
    }),
);
