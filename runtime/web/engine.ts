// One runtime and one WebGL2 context serve every figure on the page, since browsers allow only about 16 contexts.
// Each figure is drawn here, and copied to a plain canvas of its own.
import { glImports, type Heap } from "./gl";

/** The functions of burin.h, and malloc and free. */
type Exports = Record<string, (...values: number[]) => number>;

/** Of 64 KiB each, as CMakeLists.txt gives the linker. */
const FIRST_PAGES = 6;
const ERROR_SIZE = 1024;
const MESSAGE_OFFSET = 4;

// Known only while the script first runs.
const scriptAddress =
  (document.currentScript as HTMLScriptElement | null)?.src ||
  document.querySelector<HTMLScriptElement>('script[src*="burin-view"]')?.src;

/** A page mark of text. Lengths are in the canvas's pixels, the angle is in radians, and red is the lowest byte. */
export type PageText = [
  words: string,
  x: number,
  y: number,
  size: number,
  angle: number,
  colour: number,
  alignment: number,
  isBold: number,
];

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
  /** What the runtime has left to the page since this was last emptied. */
  texts: PageText[] = [];
  memory!: WebAssembly.Memory;
  #exports!: Exports;
  #error = 0;
  static #shared?: Promise<Engine>;

  static get(): Promise<Engine> {
    return (this.#shared ??= new Engine().#start());
  }

  bytes(pointer: number, size?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.memory.buffer, pointer >>> 0, size);
  }

  readText = (pointer: number): string => {
    const bytes = this.bytes(pointer);
    return pointer ? new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0))) : "";
  };

  writeText(text: string, pointer: number, room: number): void {
    this.bytes(pointer)[new TextEncoder().encodeInto(text, this.bytes(pointer, room - 1)).written] = 0;
  }

  /** Copies bytes into the runtime's memory. Give them back with free. */
  store(bytes: Uint8Array): number {
    const pointer = this.#exports.malloc(bytes.length + 1);
    if (!pointer) throw new Error("out of memory");
    this.bytes(pointer).set(bytes);
    return pointer;
  }

  free(pointer: number): void {
    this.#exports.free(pointer);
  }

  /** Calls burin_`name`. Strings are lent to it for the call. */
  call(name: string, ...values: (number | string)[]): number {
    const passed = values.map((v) => (typeof v === "string" ? this.store(new TextEncoder().encode(`${v}\0`)) : v));
    const result = this.#exports[`burin_${name}`](...passed);
    passed.forEach((pointer, i) => typeof values[i] === "string" && this.free(pointer));
    return result;
  }

  /** For a function that ends in a burin_error and fails with zero. */
  attempt(name: string, ...values: (number | string)[]): number {
    const result = this.call(name, ...values, this.#error);
    if (!result) throw new Error(this.readText(this.#error + MESSAGE_OFFSET));
    return result;
  }

  /** A lost context is not always given back, so a new one is made in its place. */
  #createContext(): boolean {
    const canvas = document.createElement("canvas");
    const gl = canvas.getContext("webgl2", { antialias: false, depth: false });
    if (!gl) return false;
    canvas.addEventListener("webglcontextlost", () => this.#recover(100));
    this.gl = gl;
    this.generation++;
    return true;
  }

  #recover(delay: number): void {
    setTimeout(
      () => (this.#createContext() ? this.dispatchEvent(new Event("restored")) : this.#recover(delay * 2)),
      delay,
    );
  }

  async #start(): Promise<Engine> {
    if (typeof WebAssembly === "undefined" || !this.#createContext()) throw new NoWebGL();
    const address = document.querySelector<HTMLLinkElement>('link[rel="burin-wasm"]')?.href;
    const code = await fetchBytes(address ?? new URL("burin.wasm", scriptAddress ?? document.baseURI));
    const formatNumber = (value: number, out: number) => this.writeText(String(value), out, 32);
    const addText = (words: number, ...rest: number[]) => this.texts.push([this.readText(words), ...rest] as PageText);
    const host = { sin: Math.sin, cos: Math.cos, tan: Math.tan, atan2: Math.atan2, formatNumber, addText };
    this.memory = new WebAssembly.Memory({ initial: FIRST_PAGES });
    const env = glImports(() => this.gl, this);
    const { instance } = await WebAssembly.instantiate(code, { env, host });
    this.#exports = instance.exports as Exports;
    this.#exports._initialize();
    this.#error = this.store(new Uint8Array(ERROR_SIZE));
    return this;
  }
}
