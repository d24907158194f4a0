// A level from a glTF file, drawn from a player's cameras with a culler and without.
import { SceneCuller } from 'hulldown/three';
import * as THREE from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { differences, pixelsOf } from './player.js';
import { HEIGHT, webglRenderer, WIDTH } from './stage.js';

export interface LevelOutcome {
  differingPixels: number;
  /** Without the culler, and with it. */
  calls: [number, number];
}

/** `file` is in base64. Each pose is x, y, z, heading and pitch, with z up. */
export async function compareLevel(file: string, poses: number[][]): Promise<LevelOutcome> {
  const bytes = Uint8Array.from(atob(file), (letter) => letter.charCodeAt(0));
  const level = (await new GLTFLoader().parseAsync(bytes.buffer, '')).scene;
  const scene = new THREE.Scene().add(level);
  // The files have no textures, so each mesh gets a colour by which a missing one shows.
  level.traverse((object) => {
    if (!(object instanceof THREE.Mesh)) return;
    const { side, transparent, alphaTest } = object.material as THREE.Material;
    const color = new THREE.Color().setHSL((0.618 * object.id) % 1, 1, 0.5);
    object.material = new THREE.MeshBasicMaterial({
      color,
      side,
      transparent,
      alphaTest,
      opacity: 0.5,
    });
  });

  const renderer = await webglRenderer();
  const camera = new THREE.PerspectiveCamera(60, WIDTH / HEIGHT, 0.25, 5000);
  const culler = await SceneCuller.attach(scene);
  const outcome: LevelOutcome = { differingPixels: 0, calls: [0, 0] };
  for (const [x, y, z, heading, pitch] of poses) {
    camera.position.set(x, z, -y);
    camera.rotation.set(
      THREE.MathUtils.degToRad(pitch),
      -THREE.MathUtils.degToRad(heading),
      0,
      'YXZ',
    );
    const [plain, culled] = [false, true].map((enabled) => {
      culler.enabled = enabled;
      renderer.render(scene, camera);
      outcome.calls[+enabled] += renderer.info.render.calls;
      return pixelsOf(renderer);
    });
    outcome.differingPixels += differences(plain, culled);
  }
  renderer.dispose();
  return outcome;
}

declare global {
  var hulldownLevel: typeof compareLevel;
}
