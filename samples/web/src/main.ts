// A forest to fly through. In the address, ?trees=N&cells=N&seed=N change it, and &still starts
// with the tour stopped.
import { SceneCuller } from 'hulldown/three';
import { ACESFilmicToneMapping, PerspectiveCamera, Scene, WebGLRenderer } from 'three';
import { Daylight } from './daylight.js';
import { Flight } from './flight.js';
import { plantForest } from './forest.js';
import { Freezer } from './freezer.js';
import { Land } from './land.js';
import { controls, showCounts, showFrustumCount, showStatus } from './panel.js';
import { buildVillage } from './village.js';

const query = new URLSearchParams(location.search);

function setting(name: string, usual: number, least: number, most: number): number {
  const value = Number(query.get(name) ?? usual);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Error(`${name} must be a whole number from ${least} to ${most}`);
}

async function start(): Promise<void> {
  const renderer = new WebGLRenderer({ canvas: controls.canvas, antialias: true });
  renderer.toneMapping = ACESFilmicToneMapping;
  renderer.shadowMap.enabled = true;
  const scene = new Scene();
  const camera = new PerspectiveCamera(50, 1, 2, 15000);

  const land = new Land(setting('cells', 512, 32, 1024), setting('seed', 1, 0, 2 ** 32));
  const ground = land.groundMesh();
  const objects = plantForest(land, setting('trees', 1e6, 0, 4e6));
  const daylight = new Daylight(scene, innerHeight < 400 ? 512 : 4096);
  scene.add(
    ground,
    land.waterMesh(daylight.sky),
    ...buildVillage(land),
    ...objects.map(({ mesh }) => mesh),
  );

  // This is all that Hulldown needs. From here on, each render of the scene is culled.
  const culler = await SceneCuller.attach(scene, { terrain: ground, objects });

  const flight = new Flight(camera, land, controls);
  const freezer = new Freezer(scene, camera, culler, controls);
  let last = performance.now();
  let queued = false;
  let counted = -Infinity;

  function draw(now: number): void {
    queued = false;
    freezer.update();
    const moving = flight.advance(Math.min(Math.max(now - last, 0) / 1000, 0.1));
    daylight.follow(culler.frozenCamera ?? camera);
    culler.occlusion = controls.occlusion.checked;
    renderer.render(scene, camera);
    showCounts(culler.stats, renderer.info.render.triangles, moving ? now - last : null);
    // Listing all that is in the frustum takes longer than the cull, so it is not done in each frame.
    if (!moving || now - counted > 250) {
      showFrustumCount(culler.countInFrustum());
      counted = now;
    }
    last = now;
    if (moving) queue();
  }

  function queue(): void {
    queued = true;
    requestAnimationFrame(draw);
  }

  // A page that stands still draws nothing until it is woken.
  function wake(): void {
    if (queued) return;
    last = performance.now();
    queue();
  }

  function resize(): void {
    renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    renderer.setSize(innerWidth, innerHeight, false);
    camera.aspect = innerWidth / innerHeight;
    camera.updateProjectionMatrix();
    wake();
  }

  addEventListener('resize', resize);
  for (const type of ['input', 'keydown']) addEventListener(type, wake);
  controls.canvas.addEventListener('pointermove', ({ buttons }) => {
    if (buttons) wake();
  });
  controls.tour.checked = !query.has('still');
  showStatus(null);
  resize();
}

// The wait lets the page show its message first.
setTimeout(() => {
  start().catch((error: unknown) => {
    showStatus(String(error));
  });
}, 50);
