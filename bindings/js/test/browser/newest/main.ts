// All of the cases.
import { SunLight } from 'three/addons/lights/SunLight.js';
import { stockCases } from '../cases.js';
import { changeCases } from '../change-cases.js';
import { compareLevel } from '../level.js';
import { nodeCases, webgpuRenderer } from '../node-cases.js';
import { apiOf } from '../player.js';
import { shaderCases } from '../shader-cases.js';
import { type Case, webglRenderer } from '../stage.js';

const cascades: Case = (stage) => {
  stage.sun.removeFromParent();
  stage.add(new SunLight('white', 3)).position.copy(stage.sun.position);
  return undefined;
};

const cases = { ...stockCases, ...shaderCases, ...changeCases, 'a sun with cascades': cascades };

globalThis.hulldownCases = apiOf({
  WebGL: { cases, renderer: webglRenderer },
  WebGPU: { cases: nodeCases, renderer: webgpuRenderer },
});
globalThis.hulldownLevel = compareLevel;
