// A ridge with a tree on each side: from the west, only the near tree can be seen.
import { World } from 'hulldown';

const heights = new Float32Array([0, 0, 40, 0, 0, 0, 0, 40, 0, 0]);
const trees = new Float64Array([47, 97, 0, 53, 103, 20, 347, 97, 0, 353, 103, 20]);
const world = await World.create({
  terrain: { heights, columns: 5, rows: 2, cell: [100, 200] },
  objects: { bounds: trees },
});
const view = world.createView();

// Each frame. A renderer can give { view, projection }, its own matrices, instead.
const camera = world.cameraFromPose({ position: [5, 100, 1.8], heading: 90 });
for (const id of view.cull(camera).ids) console.log(`draw tree ${id}`);

world.dispose();
