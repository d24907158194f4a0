import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { chromium, type Page } from 'playwright-core';
import { preview } from 'vite';

/** A page that is isolated from others gets a finer performance.now(). */
const FINE_CLOCK = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Serves a folder, and opens it in a browser that draws in software. Any complaint is a failure. */
export async function visit(
  folder: string,
  query: string,
  use: (page: Page) => Promise<void>,
): Promise<void> {
  const server = await preview({
    configFile: false,
    build: { outDir: folder },
    preview: { host: '127.0.0.1', port: 0, headers: FINE_CLOCK },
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
