export default {
  base: './',
  // Before version 8, Vite's development server would part the package from its .wasm files.
  optimizeDeps: { exclude: ['hulldown'] },
  build: { target: 'es2022', chunkSizeWarningLimit: 1000 },
};
