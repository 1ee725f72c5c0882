// A plate, its figure and its renderer, as one typed object.
import type { Engine } from "./engine";

export class Figure {
  #bytes: number;
  #plate = 0;
  #figure = 0;
  #renderer = 0;
  #generation = 0;

  /** Throws with the runtime's message if the plate is damaged. */
  constructor(
    readonly engine: Engine,
    file: Uint8Array,
  ) {
    this.#bytes = engine.store(file);
    try {
      this.#plate = engine.attempt("open_memory", this.#bytes, file.length);
      this.#figure = engine.attempt("figure_create", this.#plate);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Gives back the GL objects, until the next draw. */
  rest(): void {
    this.engine.call("renderer_destroy", this.#renderer);
    this.#renderer = 0;
  }

  close(): void {
    this.rest();
    this.engine.call("figure_destroy", this.#figure);
    this.engine.call("close", this.#plate);
    this.engine.free(this.#bytes);
  }

  /** null takes back what was set. */
  set(key: string, value: string | null): void {
    this.engine.attempt("set", this.#figure, key, value ?? 0);
  }

  get(key: string): string {
    return this.engine.readText(this.engine.call("get", this.#figure, key));
  }

  showView(name: string): void {
    this.engine.attempt("show_view", this.#figure, name);
  }

  views(): string[] {
    return this.#names("view", this.#figure);
  }

  parts(): string[] {
    return this.#names("part", this.#plate);
  }

  /** The name of the part at a position in pixels, or "". */
  partAt(x: number, y: number): string {
    return this.engine.readText(this.engine.call("part_name", this.#plate, this.move("pick", x, y)));
  }

  /** The functions of burin.h that take a figure and numbers alone. */
  move(name: "turn" | "pan" | "zoom" | "fit" | "pick" | "glide" | "advance", ...values: number[]): number {
    return this.engine.call(name, this.#figure, ...values);
  }

  /** Fills the canvas, and the engine's `texts`. False while the context is lost. */
  draw(target: HTMLCanvasElement, pixelRatio: number): boolean {
    const { engine } = this;
    const { gl } = engine;
    const { width, height } = target;
    if (gl.isContextLost()) return false;
    if (this.#generation !== engine.generation) this.rest();
    this.#generation = engine.generation;
    this.#renderer ||= engine.attempt("renderer_create", this.#figure, 0);
    const canvas = gl.canvas;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    engine.call("set_size", this.#figure, width, height, pixelRatio);
    gl.clearColor(0, 0, 0, 0);
    gl.clear(gl.COLOR_BUFFER_BIT);
    engine.texts = [];
    engine.attempt("draw", this.#renderer);
    const context = target.getContext("2d");
    context?.clearRect(0, 0, width, height);
    context?.drawImage(canvas, 0, 0);
    return true;
  }

  #names(kind: string, owner: number): string[] {
    const length = this.engine.call(`${kind}_count`, owner);
    return Array.from({ length }, (_, i) => this.engine.readText(this.engine.call(`${kind}_name`, owner, i)));
  }
}
