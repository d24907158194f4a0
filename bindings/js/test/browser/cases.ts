// Scenes that must look the same with a culler and without one.
import * as THREE from 'three';
import { Reflector } from 'three/addons/objects/Reflector.js';
import type { Case } from './stage.js';

export const stockCases: Record<string, Case> = {
  'instances with colours and shadows': () => undefined,

  'instances under a parent that is moved, turned and scaled': (stage) => {
    const parent = stage.add(new THREE.Group()).add(stage.trees);
    parent.position.set(20, 3, -10);
    parent.rotation.y = 1;
    parent.scale.set(0.9, 1.2, 0.8);
    return (frame) => (parent.position.y += frame === 2 ? 15 : 0);
  },

  'instances that move, change colour, come and go': (stage) => {
    const { trees } = stage;
    trees.count = 400;
    return (frame) => {
      for (let i = 0; i < 150; i++) trees.setMatrixAt(frame * 100 + i, stage.pose());
      if (frame % 2) trees.instanceMatrix.addUpdateRange(16 * frame * 100, 16 * 150);
      trees.setMatrixAt(frame * 100, new THREE.Matrix4().makeScale(0, 0, 0));
      trees.instanceMatrix.needsUpdate = true;
      trees.instanceColor?.copyArray(trees.instanceColor.array.slice().reverse());
      if (trees.instanceColor) trees.instanceColor.needsUpdate = true;
      trees.count = [600, 200, 500, 600][frame];
      trees.computeBoundingSphere();
    };
  },

  'an attribute for each instance, which a shader moves it by': (stage) => {
    const lifts = new Float32Array(stage.trees.count).map(() => 9 * THREE.MathUtils.seededRandom());
    stage.trees.geometry.setAttribute('lift', new THREE.InstancedBufferAttribute(lifts, 1));
    stage.material.onBeforeCompile = (shader) => {
      shader.vertexShader = `attribute float lift;\n${shader.vertexShader}`.replace(
        '#include <project_vertex>',
        'transformed.y += lift;\n#include <project_vertex>',
      );
    };
    stage.options.objects = [{ mesh: stage.trees, margin: 9 }];
    return undefined;
  },

  'ordinary meshes that move, and a THREE.LOD': (stage) => {
    const meshes = stage.houses(60);
    for (const house of meshes.splice(40)) {
      const lod = stage.add(new THREE.LOD());
      lod.position.copy(house.position);
      house.position.setScalar(0);
      lod.addLevel(house).addLevel(house.clone().rotateX(1), 200);
    }
    return () => {
      for (const mesh of meshes.slice(20)) mesh.position.copy(stage.place());
      meshes.push(...stage.houses(5));
      meshes.shift()?.removeFromParent();
    };
  },

  'fitted brushes, of meshes that are sometimes not drawn': (stage) => {
    const walls = stage.scatter(new THREE.BoxGeometry(60, 70, 4), 20);
    walls.material = stage.material.clone();
    const meshes = stage.houses(40);
    stage.options = { objects: [walls, ...meshes].map((mesh) => ({ mesh, brushes: 'fit' })) };
    return (frame) => {
      walls.visible = frame !== 1;
      Object.assign(walls.material, { wireframe: frame === 2 });
      meshes.forEach((mesh, i) => {
        mesh.layers.set(i % 4 === frame ? 1 : 0);
      });
    };
  },

  'terrain that is dug away, or seen from below': (stage) => (frame) => {
    if (frame === 1) stage.ground.geometry.scale(1, 0.5, 1);
    if (frame === 2) stage.camera.position.y -= 30;
  },

  'shadows on something that the culler does not hold': (stage) => {
    const screen = new THREE.Mesh(new THREE.PlaneGeometry(600, 300), stage.material);
    Object.assign(screen, { frustumCulled: false, receiveShadow: true });
    stage.scene.add(screen.translateX(-380).rotateY(Math.PI / 2));
    return (frame) => {
      if (frame > 1) return;
      // It stands past the terrain's edge, and sees only the screen.
      stage.camera.position.set(-310, -40, 100 * frame);
      stage.camera.lookAt(-380, -40, 100 * frame);
    };
  },

  'a shadow map that is drawn once and kept': (stage) => {
    Object.assign(stage.sun.shadow, { autoUpdate: false, needsUpdate: true });
    return undefined;
  },

  'a spot light and a point light': (stage) => {
    const [spot, point] = [
      new THREE.SpotLight('red', 9, 900, 0.7, 0, 0),
      new THREE.PointLight('blue', 9, 250, 0),
    ];
    stage.add(spot).position.set(-300, 120, 0);
    stage.add(point).position.set(50, 60, 50);
    return undefined;
  },

  'a mirror, from its first frame': (stage) => {
    const size = { textureWidth: 128, textureHeight: 128, multisample: 0 };
    stage.scene.add(new Reflector(new THREE.PlaneGeometry(600, 600), size).rotateX(-Math.PI / 2));
    return () => (stage.camera.position.y = Math.max(stage.camera.position.y, 8));
  },

  'an orthographic camera': (stage) => {
    stage.camera = new THREE.OrthographicCamera(-160, 160, 90, -90, -400, 900);
    return () => {
      stage.camera.position.setY(0).setLength(300).y = 70;
      stage.camera.lookAt(0, 0, 0);
    };
  },

  'two eyes': (stage) => {
    const { width, height } = stage.renderer.domElement;
    const eyes = [0, 1].map((side) => {
      const eye = new THREE.PerspectiveCamera(60, 1, 0.5, 2000).translateX(8 * side - 4);
      return Object.assign(eye, {
        viewport: new THREE.Vector4((side * width) / 2, 0, width / 2, height),
      });
    });
    // Older releases cull by the frustum of the two together.
    const both = new THREE.ArrayCamera(eyes).add(...eyes);
    both.fov = 100;
    both.updateProjectionMatrix();
    stage.camera = both;
    return undefined;
  },
};
