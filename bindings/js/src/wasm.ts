// Finds and compiles the WebAssembly modules, in a browser, a worker or Node.
import { HulldownError } from './error.js';

/** The package's two files. The second is loaded only by `brushesFromMesh`. */
export type WasmFile = 'culler.wasm' | 'fitter.wasm';

/** A file's address or its bytes. */
export type WasmSource = URL | string | ArrayBuffer | ArrayBufferView;

// Bundlers find the files by this exact form.
let locate = (file: WasmFile): WasmSource | Promise<WasmSource> =>
  file === 'culler.wasm'
    ? new URL('./culler.wasm', import.meta.url)
    : new URL('./fitter.wasm', import.meta.url);

const compiled = new Map<WasmFile, Promise<WebAssembly.Module>>();

/** Says where the .wasm files are, if they are not served beside the package's scripts. */
export function locateWasm(locator: (file: WasmFile) => WasmSource | Promise<WasmSource>): void {
  locate = locator;
  compiled.clear();
}

async function read(address: URL | string): Promise<BufferSource> {
  if (String(address).startsWith('file:')) {
    const nodeOnly = 'node:fs/promises';
    const files = (await import(/* @vite-ignore */ /* webpackIgnore: true */ nodeOnly)) as {
      readFile(path: URL): Promise<BufferSource>;
    };
    return files.readFile(new URL(address));
  }
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  if (response.headers.get('content-type')?.includes('html')) {
    throw new Error('the server answered with a web page');
  }
  return response.arrayBuffer();
}

async function compile(file: WasmFile): Promise<WebAssembly.Module> {
  const source = await locate(file);
  const isAddress = typeof source === 'string' || source instanceof URL;
  try {
    return await WebAssembly.compile(isAddress ? await read(source) : (source as BufferSource));
  } catch (cause) {
    const unsupported = cause instanceof WebAssembly.CompileError;
    const advice = unsupported
      ? 'It needs WebAssembly with SIMD'
      : "Use locateWasm() to say where it is, or in Vite set optimizeDeps.exclude to ['hulldown']";
    throw new HulldownError(
      unsupported ? 'unsupported' : 'file',
      `cannot load ${isAddress ? String(source) : file} (${String(cause)}). ${advice}`,
    );
  }
}

// The C library can print, to report that it is aborting. Hulldown never makes it.
function noSystemCall(): never {
  throw new Error('Hulldown made a system call');
}

/** @internal Starts a module with a memory of its own. It is compiled only once. */
export async function instantiate(file: WasmFile): Promise<WebAssembly.Exports> {
  let module = compiled.get(file);
  if (!module) {
    module = compile(file);
    compiled.set(file, module);
    module.catch(() => compiled.delete(file));
  }
  const system = { fd_close: noSystemCall, fd_seek: noSystemCall, fd_write: noSystemCall };
  const { exports } = await WebAssembly.instantiate(await module, {
    wasi_snapshot_preview1: system,
  });
  (exports._initialize as () => void)();
  return exports;
}
