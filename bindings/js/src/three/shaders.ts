// What a material's own shader code may do. Whatever cannot be read counts as doing it.
import { Material, type ShaderMaterial, type WebGLRenderer } from 'three';

/** As much of a node of three.js's shading language as is looked at. */
interface ShaderNode {
  isNode?: boolean;
  isIndexNode?: boolean;
  scope?: string;
  shaderNode?: { subBuilds?: unknown };
  constructor: { type?: string };
  getChildren(): Iterable<ShaderNode>;
}

/** What a material's nodes may do. */
export interface Nodes {
  move: boolean;
  setDepth: boolean;
  discard: boolean;
  readIndex: boolean;
}

const MOVING = /^(position|vertex|geometry|castShadowPosition|context)Node$/;
const CUTTING = /^(mask|alphaTest|fragment|backdrop|transmission)Node$/;
const STOCK_MATERIAL =
  /^(Mesh(Basic|Lambert|Phong|Standard|Physical|Toon|Matcap|Normal))?NodeMaterial$/;

/** Nodes that run code which cannot be seen from outside. */
const CODE = /^(Expression|Code|Function|FunctionCall|FunctionOverloading|Scriptable|Stack)Node$/;

/** Nodes that may hold a value for each instance. */
const DATA = /Range|Buffer|Storage|Instance|ReferenceAttribute/;

function isCode(node: ShaderNode): boolean {
  // three.js's own accessors, such as positionWorld, are the functions that name sub-builds.
  if (node.shaderNode) return !node.shaderNode.subBuilds;
  return CODE.test(node.constructor.type ?? 'CodeNode');
}

/** Whether a class or an instance replaces steps by which three.js builds the shader. */
function isRewritten(material: Material): boolean {
  if (!('isNodeMaterial' in material)) return false;
  const isStock = Object.hasOwn(material.constructor, 'type') && STOCK_MATERIAL.test(material.type);
  return !isStock || Object.keys(material).some((key) => key.startsWith('setup'));
}

/** Looks through a material's graphs of nodes. WebGPURenderer obeys them on any material. */
export function nodesOf(material: Material): Nodes {
  const rewritten = isRewritten(material);
  const nodes = { move: rewritten, setDepth: false, discard: rewritten, readIndex: rewritten };
  const met = new Set<ShaderNode>();
  for (const [key, value] of Object.entries(material) as [string, ShaderNode | null][]) {
    if (!key.endsWith('Node') || !value?.isNode) continue;
    nodes.move ||= MOVING.test(key);
    nodes.setDepth ||= key === 'depthNode';
    nodes.discard ||= CUTTING.test(key);
    met.add(value);
  }
  for (const node of met) {
    const code = isCode(node);
    const index = node.isIndexNode === true && node.scope !== 'vertex';
    nodes.discard ||= code;
    nodes.readIndex ||= code || index || DATA.test(node.constructor.type ?? '');
    if (!node.shaderNode) for (const child of node.getChildren()) met.add(child);
  }
  return nodes;
}

/** Whether it brings GLSL of its own. */
export function hasGlsl(material: Material): boolean {
  const patched = material.onBeforeCompile !== Material.prototype.onBeforeCompile;
  return patched || (material as Partial<ShaderMaterial>).isShaderMaterial === true;
}

interface Compiled {
  currentProgram?: { vertexShader: WebGLShader };
  __version?: number;
}

const verdicts = new WeakMap<object, boolean>();

function mentionsIndex(source: string): boolean {
  // Every stock shader has the lines that look up an instance's morphs.
  return /gl_InstanceID/.test(source.replace(/morphTexture, ivec2\([^)]*\)/g, ''));
}

/**
 * Whether a material's GLSL may read gl_InstanceID. Calling onBeforeCompile to find out would hand
 * the application uniforms that nothing draws with, so this waits for the compiled program.
 */
export function glslReadsIndex(material: Material, renderer: WebGLRenderer): boolean {
  if (!('properties' in (renderer as object))) {
    const { vertexShader = '' } = material as Partial<ShaderMaterial>;
    return mentionsIndex(vertexShader + material.onBeforeCompile.toString());
  }
  const { currentProgram: program, __version } = renderer.properties.get(material) as Compiled;
  if (!program || __version !== material.version) return true;
  let verdict = verdicts.get(program);
  if (verdict === undefined) {
    const source = renderer.getContext().getShaderSource(program.vertexShader);
    verdicts.set(program, (verdict = !source || mentionsIndex(source)));
  }
  return verdict;
}
