export { HulldownError, type Status } from './error.js';
export { brushesFromMesh, type BrushSet, type MeshDesc } from './fit.js';
export type { Mover } from './mover.js';
export type { Answers, Visible } from './results.js';
export type { Shadows } from './shadows.js';
export type * from './types.js';
export type { View } from './view.js';
export { locateWasm, type WasmFile, type WasmSource } from './wasm.js';
export { World } from './world.js';
