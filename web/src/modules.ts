/** Which of the two builds of the simulator a browser takes. */

/** The smallest module with an instruction of relaxed SIMD: one function that truncates zeros, and drops them. */
const RELAXED = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 12, 1, 10, 0, 65, 0, 253, 15, 253, 129, 2, 26, 11];

/** The file of the faster one that it can run. */
export function moduleName(): string {
  return WebAssembly.validate(new Uint8Array(RELAXED)) ? "relaxed-simd.wasm" : "simd128.wasm";
}
