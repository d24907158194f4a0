// Compares pixels in headless Chromium: node pixels.js SAMPLE CASES
// Each is a folder that Vite has built: from samples/web, and from test/browser.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { chromium, type Page } from 'playwright-core';
import { preview } from 'vite';
import type {} from './browser/main.js';
import { seed } from './support.js';

const [sampleFolder, casesFolder] = process.argv.slice(2);

/** Serves a folder, and opens it in a browser that draws in software. Any complaint is a failure. */
async function visit(
  folder: string,
  query: string,
  use: (page: Page) => Promise<void>,
): Promise<void> {
  const server = await preview({
    configFile: false,
    build: { outDir: folder },
    preview: { host: '127.0.0.1', port: 0 },
  });
  try {
    const browser = await chromium.launch({
      executablePath:
        process.env.CHROMIUM ?? execFileSync('sh', ['-c', 'command -v chromium']).toString().trim(),
      args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader', '--disable-quic'],
    });
    try {
      const page = await browser.newPage({ viewport: { width: 400, height: 225 } });
      const complaints: string[] = [];
      page.on('pageerror', (error) => complaints.push(String(error)));
      page.on('console', (message) => {
        if (message.type() === 'error' || /THREE|INVALID/.test(message.text()))
          complaints.push(message.text());
      });
      page.setDefaultTimeout(300_000);
      await page.goto(`${server.resolvedUrls?.local[0] ?? ''}${query}`);
      await use(page);
      assert.deepEqual(complaints, []);
    } finally {
      await browser.close();
    }
  } finally {
    await server.close();
  }
}

interface Frame {
  /** RGBA, in base64. */
  pixels: string;
  drawn: number;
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

test('the sample looks the same with occlusion on and off', (t) =>
  visit(sampleFolder, `?still&trees=20000&cells=96&seed=${seed}`, async (page) => {
    await page.waitForSelector('#drawn:not(:empty)', { state: 'attached' });
    const sums = { hidden: 0, hiddenCasters: 0, objects: 0, casters: 0 };
    for (const place of [0.1, 0.45, 0.8]) {
      const off = await frameOf(page, { place, occlusion: false });
      const on = await frameOf(page, { place, occlusion: true });
      assert.equal(differingPixels(on, off), 0, `at ${place} of the tour`);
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
  }));

test('a scene looks the same with a culler and without', (t) =>
  visit(casesFolder, '', async (page) => {
    for (const name of await page.evaluate(() => hulldownCases.names)) {
      await t.test(name, async () => {
        const { differingPixels, drawn, inFrustum, refusals } = await page.evaluate(
          (values) => hulldownCases.compare(...values),
          [name, seed] as [string, number],
        );
        assert.deepEqual({ differingPixels, refusals }, { differingPixels: 0, refusals: [] });
        assert.ok(drawn > 0 && drawn < inFrustum, `${drawn} of ${inFrustum} were drawn`);
      });
    }
    assert.deepEqual(await page.evaluate(() => hulldownCases.cullInWorker()), [0]);
  }));
