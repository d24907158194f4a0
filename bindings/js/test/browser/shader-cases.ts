// Shaders, render states and shadow maps that a culler must not take for the usual ones.
import * as THREE from 'three';
import { type Case, height, SIZE, type Stage } from './stage.js';

function patch(material: THREE.Material, code: string): void {
  material.onBeforeCompile = (shader) => {
    shader.vertexShader = shader.vertexShader.replace('#include <project_vertex>', `${code}\n$&`);
  };
  material.customProgramCacheKey = () => code;
}

function shaded<T extends THREE.Mesh>(mesh: T, code: string): T {
  mesh.material = new THREE.MeshLambertMaterial({ color: 'orange' });
  patch(mesh.material, code);
  return mesh;
}

/** A mirror in drei's way: a render of its own before the scene's, which keeps the shadow map. */
function mirrorFirst(stage: Stage, shown: () => boolean): void {
  const { renderer, scene } = stage;
  const target = new THREE.WebGLRenderTarget(128, 128);
  const screen = new THREE.Mesh(
    new THREE.PlaneGeometry(),
    new THREE.MeshBasicMaterial({ map: target.texture }),
  );
  scene.add(stage.camera.add(screen.translateZ(-1.2).translateX(0.6)));
  const above = new THREE.PerspectiveCamera(70, 1, 1, 2000).translateY(400).rotateX(-Math.PI / 2);
  stage.draw = () => {
    if (shown()) {
      screen.visible = renderer.shadowMap.autoUpdate = false;
      renderer.setRenderTarget(target);
      renderer.render(scene, above);
      renderer.setRenderTarget(null);
      renderer.shadowMap.autoUpdate = true;
    }
    screen.visible = shown();
    renderer.render(scene, stage.camera);
  };
}

export const shaderCases: Record<string, Case> = {
  'meshes and instances that a shader lifts, with no bounds given': (stage) => {
    const meshes = [stage.scatter(new THREE.BoxGeometry(5, 5, 5), 100), ...stage.houses(20)];
    for (const mesh of meshes) shaded(mesh, 'transformed.y += 50.0;');
    return undefined;
  },

  'meshes and instances that a shader lifts, within their enlarged bounds': (stage) => {
    stage.trees.visible = false;
    const [boxes, houses] = [stage.scatter(new THREE.BoxGeometry(3, 3, 3), 300), stage.houses(20)];
    for (const mesh of [boxes, ...houses]) shaded(mesh, 'transformed.y += 9.0;');
    boxes.geometry.boundingSphere = new THREE.Sphere(new THREE.Vector3(), 12);
    houses[0].geometry.boundingBox = new THREE.Box3().setFromArray([-7, -12, -10, 7, 21, 10]);
    return undefined;
  },

  'a ShaderMaterial that reads the index of its instance': (stage) => {
    const boxes = stage.scatter(new THREE.BoxGeometry(6, 9, 6), 200);
    boxes.material = new THREE.ShaderMaterial({
      vertexShader: `varying float shade; void main() {
        shade = fract(0.37 * float(gl_InstanceID));
        gl_Position = projectionMatrix * modelViewMatrix * instanceMatrix * vec4(position, 1.0); }`,
      fragmentShader:
        'varying float shade; void main() { gl_FragColor = vec4(shade, 0.0, 1.0, 1.0); }',
    });
    stage.options.objects = [{ mesh: boxes, margin: 0 }];
    return undefined;
  },

  'wind that goes by the index of the instance, in the shadow or in the picture': (stage) => {
    const sway = 'transformed.x += 4.0 * sin(float(gl_InstanceID));';
    const [seen, casting] = [0, 1].map(() => stage.scatter(new THREE.BoxGeometry(4, 20, 4), 150));
    shaded(seen, sway);
    casting.customDepthMaterial = new THREE.MeshDepthMaterial({
      depthPacking: THREE.RGBADepthPacking,
    });
    patch(casting.customDepthMaterial, sway);
    stage.options.objects = [seen, casting].map((mesh) => ({ mesh, margin: 4 }));
    return undefined;
  },

  'ground that a shader flattens': (stage) => {
    shaded(stage.ground, 'transformed.y = -40.0;');
    stage.culls = false;
    return undefined;
  },

  'heights, whose ground a shader raises and is sometimes not drawn': (stage) => {
    const heights = new Float32Array(41 * 41).map((_, i) =>
      height(15 * (i % 41) - 300, 15 * Math.floor(i / 41) - 300),
    );
    const { geometry } = shaded(stage.ground, 'transformed.y += lift;');
    geometry.scale(1, 0, 1).setAttribute('lift', new THREE.BufferAttribute(heights, 1));
    const { material } = stage.ground;
    const lift = material.onBeforeCompile.bind(material);
    material.onBeforeCompile = (shader, renderer) => {
      shader.vertexShader = `attribute float lift;\n${shader.vertexShader}`;
      lift(shader, renderer);
    };
    stage.options = {
      terrain: { heights, columns: 41, rows: 41, cell: 15, origin: [-SIZE / 2, 0, -SIZE / 2] },
    };
    return (frame) => {
      stage.ground.layers.set(frame === 1 ? 1 : 0);
      stage.ground.visible = frame !== 2;
    };
  },

  'rooms that are drawn from inside, and mirrored meshes and instances': (stage) => {
    const inside = Object.assign(stage.material.clone(), { side: THREE.BackSide });
    const wall = new THREE.PlaneGeometry(70, 70);
    const walls = stage.scatter(wall, 24);
    for (let i = 0; i < 12; i++)
      walls.setMatrixAt(i, stage.pose().scale(new THREE.Vector3(1, 1, -1)));
    stage.houses(24).forEach((mesh, i) => {
      if (i % 2) mesh.material = inside;
      if (i % 3) mesh.geometry = wall;
      mesh.scale.set(i % 4 ? 2 : -2, 2, 2);
    });
    return undefined;
  },

  'ground with a window that the stencil test cuts': (stage) => {
    const marks = { stencilWrite: true, stencilRef: 1, stencilZPass: THREE.ReplaceStencilOp };
    const unseen = { colorWrite: false, depthWrite: false, depthTest: false };
    const mask = new THREE.Mesh(
      new THREE.PlaneGeometry(2, 1),
      new THREE.MeshBasicMaterial({ ...marks, ...unseen }),
    );
    stage.scene.add(stage.camera.add(Object.assign(mask.translateZ(-1.5), { renderOrder: -1 })));
    return (frame) =>
      Object.assign(stage.ground.material, {
        stencilWrite: frame > 1,
        stencilRef: 1,
        stencilFunc: THREE.NotEqualStencilFunc,
      });
  },

  'override materials: normals, back faces and a shader': (stage) => {
    const flattening = new THREE.MeshNormalMaterial();
    patch(flattening, 'transformed.y *= 0.2;');
    const overrides = [
      null,
      new THREE.MeshNormalMaterial(),
      new THREE.MeshNormalMaterial({ side: THREE.BackSide }),
      flattening,
    ];
    return (frame) => (stage.scene.overrideMaterial = overrides[frame]);
  },

  'a projection that is flipped': (stage) => (frame) => {
    if (frame === 2) stage.camera.projectionMatrix.scale(new THREE.Vector3(-1, 1, 1));
  },

  'markers that are drawn after the depth buffer is cleared': (stage) => {
    const markers = stage.houses(30);
    for (const marker of markers) marker.renderOrder = 2;
    Object.assign(markers[0], { renderOrder: 1, frustumCulled: false });
    markers[0].onBeforeRender = (renderer) => renderer.clearDepth();
    return undefined;
  },

  'a mirror that is drawn before the scene': (stage) => {
    mirrorFirst(stage, () => true);
    return undefined;
  },

  'such a mirror that comes later': (stage) => {
    let shown = false;
    mirrorFirst(stage, () => shown);
    return (frame) => (shown = frame > 1);
  },

  "a light's autoUpdate that is switched off later": (stage) => (frame) =>
    (stage.sun.shadow.autoUpdate = frame < 1),

  "the renderer's autoUpdate that is switched off as the culler goes": (stage) => (frame) => {
    if (frame !== 2) return;
    stage.renderer.shadowMap.autoUpdate = false;
    stage.culler?.dispose();
    stage.culler = null;
  },
};
