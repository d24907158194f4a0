// Reads the table of structs and fields that a module exports: see wasm/layout.h.
import { camelCase } from './error.js';

export interface Field {
  offset: number;
  size: number;
  type: 'unsigned' | 'floats' | 'doubles';
}

export interface Struct {
  size: number;
  /** By their C names in camel case. */
  fields: Map<string, Field>;
}

const types = ['unsigned', 'floats', 'doubles'] as const;

/** The C string at `address`. */
export function readText(buffer: ArrayBuffer, address: number): string {
  const bytes = new Uint8Array(buffer, address);
  return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
}

export function readLayout(buffer: ArrayBuffer, address: number): Map<string, Struct> {
  const words = new Uint32Array(buffer, address);
  const structs = new Map<string, Struct>();
  let fields = new Map<string, Field>();
  for (let at = 0; words[at] !== 0; at += 4) {
    const [text, offset, size, type] = words.subarray(at, at + 4);
    const name = readText(buffer, text);
    if (name.startsWith('.')) {
      fields.set(camelCase(name.slice(1)), { offset, size, type: types[type] });
    } else {
      fields = new Map();
      structs.set(name, { size, fields });
    }
  }
  return structs;
}
