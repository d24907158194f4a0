// WebGPURenderer, on its WebGL back end, and node materials.
/* eslint-disable @typescript-eslint/no-unsafe-class-instance-assignment -- nodes are typed as proxies */
import * as THREE from 'three';
import {
  float,
  Fn,
  hash,
  instancedBufferAttribute,
  instanceIndex,
  positionLocal,
  positionWorld,
  reflector,
  vec3,
  vec4,
} from 'three/tsl';
import {
  BundleGroup,
  ClippingGroup,
  MeshBasicNodeMaterial,
  MeshLambertNodeMaterial,
  WebGPURenderer,
} from 'three/webgpu';
import { stockCases } from './cases.js';
import { changeCases } from './change-cases.js';
import { type Case, HEIGHT, type Renderer, WIDTH } from './stage.js';

export async function webgpuRenderer(): Promise<Renderer> {
  const renderer = await new WebGPURenderer({ forceWebGL: true }).init();
  renderer.setSize(WIDTH, HEIGHT);
  return renderer as unknown as Renderer;
}

const all = { ...stockCases, ...changeCases };
const shared = [
  'instances that move, change colour, come and go',
  'ordinary meshes that move, and a THREE.LOD',
  'a shadow map that is drawn once and kept',
  'update ranges, as the culler is switched off, on and away',
  'two see-through instanced meshes in one place',
  'a BatchedMesh, whose instances hide, move and are switched off',
];

export const nodeCases: Record<string, Case> = {
  ...Object.fromEntries(shared.map((name) => [name, all[name]])),

  'colour nodes on the ground and on instances': (stage) => {
    const colorNode = vec3(positionWorld.y.div(40).abs(), 0.6, 0.2);
    Object.assign(stage.ground, { material: new MeshLambertNodeMaterial({ colorNode }) });
    stage.trees.material = new MeshLambertNodeMaterial({ colorNode });
    return undefined;
  },

  'position nodes, with a margin and without': (stage) => {
    const [near, far] = [6, 50].map((lift) => {
      const mesh = stage.scatter(new THREE.BoxGeometry(4, 4, 4), 150);
      mesh.material = new MeshLambertNodeMaterial({
        positionNode: positionLocal.add(vec3(0, lift, 0)),
      });
      return mesh;
    });
    far.castShadow = stage.trees.visible = false;
    stage.options.objects = [{ mesh: near, margin: 11 }];
    return undefined;
  },

  'nodes that read the index of an instance, or hold a value for each': (stage) => {
    const shades = new THREE.InstancedBufferAttribute(
      new Float32Array(100).map((_, i) => (i % 7) / 7),
      1,
    );
    const nodes = [
      hash(instanceIndex),
      Fn(() => float(instanceIndex).div(100))(),
      instancedBufferAttribute<'float'>(shades, 'float'),
    ];
    for (const node of nodes) {
      stage.scatter(new THREE.BoxGeometry(9, 9, 9), 100).material = new MeshBasicNodeMaterial({
        colorNode: vec4(node, 0, 0, 1),
      });
    }
    return undefined;
  },

  'ground that a node cuts, or a group clips': (stage) => {
    const group = stage.add(new ClippingGroup());
    group.clippingPlanes = [new THREE.Plane(new THREE.Vector3(0, -1, 0), -5)];
    const cut = new MeshBasicNodeMaterial({ maskNode: positionWorld.y.lessThan(-5) });
    return (frame) => {
      if (frame === 2) group.add(stage.ground);
      if (frame === 3) stage.scene.add(Object.assign(stage.ground, { material: cut }));
    };
  },

  'a bundle and a reflector': (stage) => {
    stage.scene.add(new BundleGroup().add(...stage.houses(20)));
    const mirror = reflector({ resolutionScale: 0.5 });
    const water = new THREE.Mesh(
      new THREE.PlaneGeometry(600, 600),
      new MeshBasicNodeMaterial({ colorNode: mirror }),
    );
    stage.scene.add(water.add(mirror.target).rotateX(-Math.PI / 2));
    return () => (stage.camera.position.y = Math.max(stage.camera.position.y, 8));
  },
};
