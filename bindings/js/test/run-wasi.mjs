// Runs a C test that was built for WebAssembly: node run-wasi.mjs PROGRAM [ARGUMENT...]
import { readFileSync } from 'node:fs';
import process from 'node:process';
import { WASI } from 'node:wasi';

const args = process.argv.slice(2);
const { env } = process;
const options = { version: 'preview1', args, env, preopens: { '/': '/' }, returnOnExit: true };
const wasi = new WASI(options);
const module = new WebAssembly.Module(new Uint8Array(readFileSync(args[0])));
const imports = { wasi_snapshot_preview1: wasi.wasiImport };
process.exitCode = wasi.start(new WebAssembly.Instance(module, imports));
