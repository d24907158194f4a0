export type { Level, ObjectOptions, SceneCullerOptions, Stats } from './options.js';
export { SceneCuller } from './scene-culler.js';
