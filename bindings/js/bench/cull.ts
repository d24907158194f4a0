// Times a cull in Node, beside the native library on SSE2 and @three.ez/instanced-mesh with its BVH.
// All three get the same instances and cameras. Each camera's time is its best over the passes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { gzipSync } from 'node:zlib';
import { InstancedMesh2 } from '@three.ez/instanced-mesh';
import { type Camera, World } from 'hulldown';
import { BoxGeometry, Matrix4, MeshBasicMaterial, PerspectiveCamera } from 'three';
import { CROWN_RADIUS, makeScene, type Scene, shapes } from './scenes.js';

const { values: options } = parseArgs({
  options: {
    command: { type: 'string', default: 'hulldown' },
    scenes: { type: 'string', default: Object.keys(shapes).join() },
    trees: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: '1' },
    passes: { type: 'string', default: '20' },
  },
}) as { values: Record<string, string> };

const PEER_PASSES = 3;
const LONG_MICROSECONDS = 10_000;

/** Means over the cameras. */
interface Timing {
  microseconds: number;
  listed: number;
}

function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function time<T>(cameras: T[], passes: number, cull: (camera: T) => number): Timing {
  const best = cameras.map(() => Infinity);
  const listed = cameras.map(() => 0);
  for (let pass = 0; pass < passes; pass++) {
    cameras.forEach((camera, i) => {
      const used = process.cpuUsage();
      const start = performance.now();
      listed[i] = cull(camera);
      const wall = 1000 * (performance.now() - start);
      // On a busy machine a long cull is always interrupted, which the processor's time leaves out.
      const { user, system } = process.cpuUsage(used);
      best[i] = Math.min(best[i], wall > LONG_MICROSECONDS ? Math.min(wall, user + system) : wall);
    });
  }
  return { microseconds: mean(best), listed: mean(listed) };
}

function cullNatively(world: World, { poses }: Scene): { ids: number[]; microseconds: number }[] {
  const folder = mkdtempSync(join(tmpdir(), 'hulldown-'));
  try {
    const [saved, cameras] = [join(folder, 'world.hdw'), join(folder, 'cameras.csv')];
    writeFileSync(saved, world.save());
    const rows = poses.map(({ position, heading, pitch, farPlane }) =>
      [...Array.from(position), heading, pitch, farPlane].join(),
    );
    writeFileSync(cameras, ['x,y,z,heading,pitch,far', ...rows].join('\n'));
    const flags = [
      '--json',
      '--ids',
      '--repeat',
      options.passes,
      '--simd',
      process.arch === 'x64' ? 'sse2' : 'neon',
    ];
    const lines = execFileSync(
      options.command,
      ['cull', '--world', saved, '--cameras', cameras, ...flags],
      { maxBuffer: 2 ** 30 },
    );
    return lines
      .toString()
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line) as { ids: number[]; microseconds: number });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What the peer has of a renderer's buffer, so that it can cull with no renderer. */
interface Peer {
  instanceIndex: { array: Uint32Array };
  count: number;
  addInstances(count: number): void;
  setMatrixAt(index: number, matrix: Matrix4): void;
  computeBVH(): void;
  performFrustumCulling(camera: PerspectiveCamera): void;
}

function timePeer({ matrices }: Scene, cameras: Required<Camera>[]): Timing {
  const count = matrices.length / 16;
  const geometry = new BoxGeometry(2 * CROWN_RADIUS, 2 * CROWN_RADIUS, 1).translate(0, 0, 0.5);
  const mesh = new InstancedMesh2(geometry, new MeshBasicMaterial(), {
    capacity: count,
  }) as unknown as Peer;
  mesh.instanceIndex = { array: new Uint32Array(count) };
  mesh.addInstances(count);
  const matrix = new Matrix4();
  for (let i = 0; i < count; i++) mesh.setMatrixAt(i, matrix.fromArray(matrices, 16 * i));
  mesh.computeBVH();

  const eyes = cameras.map(({ view, projection, origin }) => {
    const eye = new PerspectiveCamera();
    eye.projectionMatrix.fromArray(projection);
    eye.matrixWorld.fromArray(view).invert().setPosition(origin[0], origin[1], origin[2]);
    eye.matrixWorldInverse.copy(eye.matrixWorld).invert();
    return eye;
  });
  return time(eyes, PEER_PASSES, (eye) => {
    mesh.performFrustumCulling(eye);
    return mesh.count;
  });
}

async function race(name: keyof typeof shapes): Promise<string[]> {
  const scene = makeScene(name, Number(options.trees), Number(options.seed));
  const start = performance.now();
  const world = await World.create(scene.desc);
  const seconds = (performance.now() - start) / 1000;
  const view = world.createView();
  const cameras = scene.poses.map((pose) => world.cameraFromPose(pose));

  // This is also what makes the engine optimise the module.
  const frames = cullNatively(world, scene);
  cameras.forEach((camera, i) => {
    const same =
      view.cull(camera).ids.slice().sort().join() === new Uint32Array(frames[i].ids).sort().join();
    assert.ok(same, `${name}, camera ${i}: the list is not the native library's`);
  });
  const native = mean(frames.map(({ microseconds }) => microseconds));
  const ours = time(cameras, Number(options.passes), (camera) => view.cull(camera).ids.length);
  const peer = timePeer(scene, cameras);
  world.dispose();

  const whole = (value: number): string => Math.round(value).toLocaleString('en');
  return [
    name,
    ...[ours.microseconds, native].map(whole),
    (ours.microseconds / native).toFixed(2),
    ...[peer.microseconds, peer.microseconds / ours.microseconds, ours.listed, peer.listed].map(
      whole,
    ),
    seconds.toFixed(1),
  ];
}

const module = readFileSync(createRequire(import.meta.url).resolve('hulldown/culler.wasm'));
console.log(`Node ${process.version} on ${cpus()[0].model}`);
console.log(
  `culler.wasm: ${module.length} bytes, and ${gzipSync(module, { level: 9 }).length} gzipped\n`,
);
console.log(
  '| Scene | Node, µs | Native, µs | Node / native | Peer, µs | Peer / Node | Listed | Peer lists | Build, s |',
);
console.log(`|---${'|--:'.repeat(8)}|`);
for (const name of options.scenes.split(',')) {
  assert.ok(name in shapes, `--scenes takes ${Object.keys(shapes).join(', ')}`);
  console.log(`| ${(await race(name as keyof typeof shapes)).join(' | ')} |`);
}
