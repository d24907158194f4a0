// The cases that the oldest three.js can draw.
import { stockCases } from '../cases.js';
import { changeCases } from '../change-cases.js';
import { apiOf } from '../player.js';
import { shaderCases } from '../shader-cases.js';
import { webglRenderer } from '../stage.js';

globalThis.hulldownCases = apiOf({
  WebGL: { cases: { ...stockCases, ...shaderCases, ...changeCases }, renderer: webglRenderer },
});
