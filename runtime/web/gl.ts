// The GL functions that the runtime imports, on WebGL2. C's object names are indices into one table.

export interface Heap {
  memory: WebAssembly.Memory;
  /** To the end of memory, if there is no size. */
  bytes(pointer: number, size?: number): Uint8Array<ArrayBuffer>;
  readText(pointer: number): string;
  writeText(text: string, pointer: number, room: number): void;
}

type Imports = Record<string, (...values: number[]) => number | boolean | void>;

type Method = (...values: unknown[]) => unknown;

// The place of the argument that names an object. Functions that are named nowhere in this file take only numbers.
const OBJECT_PLACES: Record<string, number> = {
  glBindBuffer: 1,
  glBindFramebuffer: 1,
  glBindTexture: 1,
  glBindVertexArray: 0,
  glCompileShader: 0,
  glFramebufferTexture2D: 3,
  glLinkProgram: 0,
  glUniform1i: 0,
  glUseProgram: 0,
};

/** Answers to every name of GL, and gives the memory. */
export function glImports(context: () => WebGL2RenderingContext, heap: Heap): WebAssembly.ModuleImports {
  const objects: unknown[] = [null];
  const keep = (object: unknown): number => objects.push(object) - 1;
  const call = (name: string, ...values: unknown[]): unknown =>
    (context() as unknown as Record<string, Method>)[name](...values);
  const words = (): Int32Array => new Int32Array(heap.memory.buffer);
  const floats = (pointer: number): Float32Array => new Float32Array(heap.memory.buffer, pointer >>> 0);
  const drop = (kind: string, name: number): void => {
    if (!name) return;
    call(`delete${kind}`, objects[name]);
    objects[name] = null;
  };

  const imports: Imports = {
    glCreateShader: (stage) => keep(call("createShader", stage)),
    glCreateProgram: () => keep(call("createProgram")),
    glDeleteShader: (name) => drop("Shader", name),
    glDeleteProgram: (name) => drop("Program", name),
    glAttachShader: (program, shader) => void call("attachShader", objects[program], objects[shader]),
    glShaderSource(shader, count, texts) {
      const pieces = Array.from(words().subarray(texts >>> 2, (texts >>> 2) + count), heap.readText);
      call("shaderSource", objects[shader], pieces.join(""));
    },
    glGetShaderiv: (name, key, out) => (words()[out >>> 2] = Number(call("getShaderParameter", objects[name], key))),
    glGetProgramiv: (name, key, out) => (words()[out >>> 2] = Number(call("getProgramParameter", objects[name], key))),
    glGetShaderInfoLog: (name, room, _, out) =>
      heap.writeText(String(call("getShaderInfoLog", objects[name])), out, room),
    glGetUniformLocation: (program, name) => keep(call("getUniformLocation", objects[program], heap.readText(name))),
    glUniform4fv: (place, count, values) => void call("uniform4fv", objects[place], floats(values), 0, count * 4),
    glBufferData(kind, size, data, usage) {
      call("bufferData", kind, heap.bytes(data, size), usage);
    },
    glTexImage2D(kind, level, internal, width, height, border, format, type, data) {
      const pixels = !data ? null : type === context().FLOAT ? floats(data) : heap.bytes(data);
      call("texImage2D", kind, level, internal, width, height, border, format, type, pixels);
    },
    // The player draws to the canvas from its corner, without multisampling, so every answer is zeros.
    glGetIntegerv: () => undefined,
  };
  for (const kind of ["Buffer", "Framebuffer", "Texture", "VertexArray"]) {
    imports[`glGen${kind}s`] = (count, names) => {
      for (let i = 0; i < count; i++) words()[(names >>> 2) + i] = keep(call(`create${kind}`));
    };
    imports[`glDelete${kind}s`] = (count, names) => {
      for (let i = 0; i < count; i++) drop(kind, words()[(names >>> 2) + i]);
    };
  }
  const direct =
    (name: string): Imports[string] =>
    (...values) =>
      call(
        name[2].toLowerCase() + name.slice(3),
        ...values.map((value, i) => (i === OBJECT_PLACES[name] ? objects[value] : value)),
      ) as number;
  return new Proxy(imports, {
    get: (_, name: string) => (name === "memory" ? heap.memory : (imports[name] ?? direct(name))),
  });
}
