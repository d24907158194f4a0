// What a mesh's materials allow a culler to assume.
import {
  AlwaysStencilFunc,
  BackSide,
  DoubleSide,
  EqualDepth,
  LessDepth,
  LessEqualDepth,
  Material,
  type MeshPhysicalMaterial,
  NeverDepth,
  NoBlending,
  NormalBlending,
} from 'three';
import { why } from './reasons.js';
import { hasGlsl, type Nodes, nodesOf } from './shaders.js';

export type Materials = Material | Material[];

/** Bits for the sides of a triangle. */
export const FRONT = 1;
export const BACK = 2;

/** The lists that a render draws, in their order. */
export const OPAQUE = 0;
const TRANSMISSIVE = 1;
const TRANSPARENT = 2;

/** How one material draws, or several together. */
export class Look {
  /** The sides that are drawn. */
  sides = 0;
  /** The last of the render's lists that it is in. */
  list = OPAQUE;
  /** Whether a shader may move its vertices. */
  moves = false;
  /** Whether it leaves a depth and a colour wherever it is drawn, cut-outs apart. */
  solid = false;
  cutOut = false;
  /** Whether it may make the depth buffer farther than it was. */
  resetsDepth = false;
  /** Whether the application's code runs as it is drawn. */
  callsBack = false;
  /** Why it may show although something is in front. */
  whyNotHidden: string | null = null;
  /** Why its triangles may not cover what is behind them. */
  whyNotHiding: string | null = null;

  read(material: Material, nodes: Nodes): this {
    const { depthTest, depthFunc, depthWrite, blending, side, stencilWrite } = material;
    const { wireframe, transmission, displacementMap } = material as Partial<MeshPhysicalMaterial>;
    const usual = depthFunc === LessEqualDepth || depthFunc === LessDepth;
    const tested = depthTest && usual && !material.polygonOffset && !nodes.setDepth;
    const stencilled = stencilWrite && material.stencilFunc !== AlwaysStencilFunc;
    const blended =
      material.transparent || (blending !== NormalBlending && blending !== NoBlending);
    const written = material.visible && tested && depthWrite && material.colorWrite && !stencilled;
    const whole = !wireframe && !material.alphaHash && !material.clippingPlanes?.length;

    this.sides = side === DoubleSide ? FRONT | BACK : side === BackSide ? BACK : FRONT;
    this.list = transmission ? TRANSMISSIVE : material.transparent ? TRANSPARENT : OPAQUE;
    this.moves = nodes.move || Boolean(displacementMap) || hasGlsl(material);
    this.solid = written && whole && !blended && !transmission;
    this.cutOut = material.alphaTest > 0 || material.alphaToCoverage;
    this.resetsDepth =
      depthTest && depthWrite && !usual && depthFunc !== EqualDepth && depthFunc !== NeverDepth;
    this.callsBack = material.onBeforeRender !== Material.prototype.onBeforeRender;
    this.whyNotHidden = !tested ? why.depthTest : stencilWrite ? why.stencilWrite : null;
    if (this.moves) this.whyNotHiding = why.shader;
    else if (!this.solid || this.cutOut || nodes.discard) this.whyNotHiding = why.seeThrough;
    else this.whyNotHiding = this.callsBack ? why.callbackMayChange : null;
    return this;
  }

  /** Takes the worse of the two in each respect. */
  join(other: Look): void {
    this.sides &= other.sides;
    this.list = Math.max(this.list, other.list);
    this.moves ||= other.moves;
    this.solid &&= other.solid;
    this.cutOut ||= other.cutOut;
    this.resetsDepth ||= other.resetsDepth;
    this.callsBack ||= other.callsBack;
    this.whyNotHidden ??= other.whyNotHidden;
    this.whyNotHiding ??= other.whyNotHiding;
  }

  /** The sides from which its triangles hide. */
  get hidingSides(): number {
    return this.whyNotHiding ? 0 : this.sides;
  }
}

interface Known {
  look: Look;
  nodes: Nodes;
  version: number;
  render: number;
}

/** Reads each material once in a render. */
export class Looks {
  #known = new WeakMap<Material, Known>();
  #render = 0;

  /** Until a material is first drawn, it may be given nodes with no `needsUpdate`. */
  begin(render: number): void {
    if (this.#render === 0) this.#known = new WeakMap();
    this.#render = render;
  }

  of(materials: Materials | readonly (Material | undefined)[]): Look {
    if ('isMaterial' in materials) return this.#read(materials).look;
    const all = Object.assign(new Look(), { sides: FRONT | BACK, solid: true });
    // An array may have gaps, whose groups are not drawn.
    for (const material of materials) if (material) all.join(this.#read(material).look);
    return all;
  }

  nodesOf(material: Material): Nodes {
    return this.#read(material).nodes;
  }

  #read(material: Material): Known {
    let known = this.#known.get(material);
    if (known?.render === this.#render) return known;
    const { version } = material;
    if (!known) {
      known = { look: new Look(), nodes: nodesOf(material), version, render: NaN };
      this.#known.set(material, known);
    }
    if (known.version !== version) known.nodes = nodesOf(material);
    known.version = version;
    known.render = this.#render;
    known.look.read(material, known.nodes);
    return known;
  }
}
