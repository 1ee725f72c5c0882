// One runtime and one WebGL2 context serve every figure on the page, since browsers allow only about 16 contexts.
// Each figure is drawn here, and copied to a plain canvas of its own.
import { decompress } from "fzstd";
import { MeshoptDecoder } from "meshopt-decoder";
import { glImports, type Heap, type Imports } from "./gl";

/** The functions of burin.h, and malloc and free. */
type Exports = Record<string, (...values: number[]) => number> & { memory: WebAssembly.Memory };

const ERROR_SIZE = 1024;
const MESSAGE_OFFSET = 4;

// Known only while the script first runs.
const scriptAddress =
  (document.currentScript as HTMLScriptElement | null)?.src ||
  document.querySelector<HTMLScriptElement>('script[src*="burin-view"]')?.src;

export class NoWebGL extends Error {}

export async function fetchBytes(address: string | URL): Promise<Uint8Array<ArrayBuffer>> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answers ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

export class Engine extends EventTarget implements Heap {
  gl!: WebGL2RenderingContext;
  /** Counts contexts; a renderer made in an earlier one is of no use. */
  generation = 0;
  private exports!: Exports;
  private error = 0;
  private static shared?: Promise<Engine>;

  static get(): Promise<Engine> {
    return (this.shared ??= new Engine().start());
  }

  bytes = (): Uint8Array<ArrayBuffer> => new Uint8Array(this.exports.memory.buffer);

  readText = (pointer: number): string => {
    const bytes = this.bytes().subarray(pointer >>> 0);
    return pointer ? new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))) : "";
  };

  writeText = (text: string, pointer: number, room: number): void => {
    const bytes = this.bytes().subarray(pointer >>> 0, (pointer >>> 0) + room);
    bytes[new TextEncoder().encodeInto(text, bytes.subarray(0, room - 1)).written] = 0;
  };

  /** Copies bytes into the runtime's memory. Give them back with free. */
  store(bytes: Uint8Array): number {
    const pointer = this.exports.malloc(bytes.length + 1) >>> 0;
    if (!pointer) throw new Error("out of memory");
    this.bytes().set(bytes, pointer);
    return pointer;
  }

  free(pointer: number): void {
    this.exports.free(pointer);
  }

  /** Calls burin_`name`. Strings are lent to it for the call. */
  call(name: string, ...values: (number | string)[]): number {
    const passed = values.map((v) => (typeof v === "string" ? this.store(new TextEncoder().encode(`${v}\0`)) : v));
    const result = this.exports[`burin_${name}`](...passed);
    passed.forEach((pointer, i) => typeof values[i] === "string" && this.free(pointer));
    return result;
  }

  /** For a function that ends in a burin_error and fails with zero. */
  attempt(name: string, ...values: (number | string)[]): number {
    const result = this.call(name, ...values, this.error);
    if (!result) throw new Error(this.readText(this.error + MESSAGE_OFFSET));
    return result;
  }

  /** A lost context is not always given back, so a new one is made in its place. */
  createContext(): boolean {
    const canvas = document.createElement("canvas");
    const gl = canvas.getContext("webgl2", { antialias: false, depth: false });
    if (!gl) return false;
    canvas.addEventListener("webglcontextlost", () => this.recover(100));
    this.gl = gl;
    this.generation++;
    return true;
  }

  private recover(delay: number): void {
    setTimeout(() => (this.createContext() ? this.dispatchEvent(new Event("restored")) : this.recover(delay * 2)), delay);
  }

  private hostImports(): Imports {
    const span = (pointer: number, size: number) => this.bytes().subarray(pointer >>> 0, (pointer >>> 0) + size);
    // The decoders throw at damaged data, where the C functions return an error.
    const orFail = (decode: () => number): number => {
      try {
        return decode();
      } catch {
        return -1;
      }
    };
    return {
      ...glImports(() => this.gl, this),
      ZSTD_decompress: (target, room, source, size) =>
        orFail(() => {
          const bytes = decompress(span(source, size));
          span(target, room).set(bytes);
          return bytes.length;
        }),
      meshopt_decodeIndexBuffer: (target, count, indexSize, source, size) =>
        orFail(() => {
          // It takes the whole of the target's buffer for its own.
          const indices = new Uint8Array(count * indexSize);
          MeshoptDecoder.decodeIndexBuffer(indices, count, indexSize, span(source, size));
          span(target, indices.length).set(indices);
          return 0;
        }),
    };
  }

  private async start(): Promise<Engine> {
    if (typeof WebAssembly === "undefined" || !this.createContext()) throw new NoWebGL();
    const address = document.querySelector<HTMLLinkElement>('link[rel="burin-wasm"]')?.href;
    const code = await fetchBytes(address ?? new URL("burin.wasm", scriptAddress ?? document.baseURI));
    const formatNumber = (value: number, out: number) => this.writeText(String(value), out, 32);
    const host = { sin: Math.sin, cos: Math.cos, tan: Math.tan, atan2: Math.atan2, formatNumber };
    const { instance } = await WebAssembly.instantiate(code, { env: this.hostImports(), host });
    this.exports = instance.exports as Exports;
    this.exports._initialize();
    this.error = this.store(new Uint8Array(ERROR_SIZE));
    return this;
  }
}
