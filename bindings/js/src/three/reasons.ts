const notCulled = (cause: string): string => `not culled: ${cause}`;
const notHiding = (cause: string): string => `hides nothing: ${cause}`;

/** Why an object is left to three.js, or hides nothing. These are the keys of `stats.reasons`. */
export const why = {
  deformed: notCulled('it is skinned, morphed, or instanced by its geometry or the GPU'),
  askedNot: notCulled('its frustumCulled is false'),
  callback: notCulled('it has an onBeforeRender or onAfterRender'),
  bundled: notCulled('it is in a BundleGroup'),
  depthTest: notCulled('its material has an unusual depth test, depth node or polygon offset'),
  stencilWrite: notCulled('its material uses the stencil buffer'),
  afterClear: notCulled('it may be drawn after the depth buffer is cleared'),
  unbounded: notCulled('a shader may move its vertices. Give a margin, or enlarge its bounds'),
  unreadable: notCulled('its array has been freed, or is only on the GPU'),
  interleaved: notCulled('it has instanced attributes that are interleaved, repeated or freed'),
  notAffine: notCulled('its matrix is not affine'),
  restless: notCulled('it changes so much that culling would cost more than drawing'),
  adding: notCulled('it is being added'),
  readsIndex: notCulled(
    'a shader may need its instances in their places, so all or none are drawn',
  ),

  shader: notHiding('a shader may move its vertices'),
  seeThrough: notHiding('its material is see-through, cut out or does not write depth'),
  callbackMayChange: notHiding('a callback may change it as it is drawn'),
  override: notHiding("the scene's overrideMaterial draws it otherwise"),
  clipped: notHiding('it is clipped'),
  beforeClear: notHiding('the depth buffer may be cleared after it is drawn'),
  freed: notHiding('its arrays have been freed, or are only on the GPU'),
  unsettled: notHiding('it is new or has changed, and is added once it stands still'),
  changesShape: notHiding('it has levels or a margin, and no brushes'),
  reshaped: notHiding('its geometry has changed since its brushes were given'),
  tooFine: notHiding('it has too many triangles for each instance'),
  staleSphere: notHiding('three.js drops it by a boundingSphere that is out of date'),
  groundNotDrawn: notHiding('the terrain is not drawn'),
  groundUnknown: notHiding(
    "no opaque mesh that draws the terrain's heights is drawn. Name it in terrain.mesh",
  ),

  mirroredView: notHiding('the camera is mirrored, which swaps fronts and backs'),
  noDepth: notHiding('the render has clipping planes, no depth buffer or no opaque pass'),
  refused: (message: string): string => `refused: ${message}`,
};
