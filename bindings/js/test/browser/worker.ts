import { World } from 'hulldown';

void World.create({ objects: { spheres: [0, 10, 0, 1, 0, -10, 0, 1] } }).then((world) => {
  postMessage([...world.createView().cull(world.cameraFromPose({ position: [0, 0, 0] })).ids]);
});
