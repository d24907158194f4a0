// Times whole frames of three.js in headless Chromium, with a culler and without:
// node frames.js FOLDER [PATTERN]. Vite has built the folder from page/. A pattern picks scenes.
import { visit } from '../test/chromium.js';
import type {} from './page/main.js';

const [folder, pattern = ''] = process.argv.slice(2);

const SECONDS_A_ROW = 2;

/** A frame is too slow if it passes both. */
const MOST_RATIO = 1.15;
const MOST_MILLISECONDS_MORE = 0.3;

await visit(folder, '', async (page) => {
  console.log(
    '| Scene | Camera | Frame, ms | With culler | Ratio | `render()`, ms | With culler | Frames |',
  );
  console.log('|---|---|--:|--:|--:|--:|--:|--:|');
  for (const name of await page.evaluate(() => hulldownFrames.names)) {
    for (const camera of ['on foot', 'in the air']) {
      if (!new RegExp(pattern).test(`${name} ${camera}`)) continue;
      const { render, frame, frames } = await page.evaluate(
        (values) => hulldownFrames.time(...values),
        [name, camera !== 'on foot', SECONDS_A_ROW] as [string, boolean, number],
      );
      const slow = frame[1] > Math.max(MOST_RATIO * frame[0], frame[0] + MOST_MILLISECONDS_MORE);
      if (slow) process.exitCode = 1;
      const cells = [...frame, frame[1] / frame[0], ...render].map((value) => value.toFixed(2));
      console.log(`| ${[name, camera, ...cells, frames].join(' | ')} |${slow ? ' too slow' : ''}`);
    }
  }
  if (!new RegExp(pattern).test('attach')) return;
  const { whole, longest } = await page.evaluate(() => hulldownFrames.attach(1e6));
  console.log(
    `\nAttaching 1,000,000 instances took ${whole.toFixed(0)} ms. The page waited at most ${longest.toFixed(0)} ms.`,
  );
});
