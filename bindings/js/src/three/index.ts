export type { Heights, Level, ObjectOptions, SceneCullerOptions, Stats } from './options.js';
export { SceneCuller } from './scene-culler.js';
