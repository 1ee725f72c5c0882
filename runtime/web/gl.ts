// The GL functions that the runtime imports, on WebGL2. C's object names are indices into one table.

export interface Heap {
  bytes(): Uint8Array<ArrayBuffer>;
  readText(pointer: number): string;
  writeText(text: string, pointer: number, room: number): void;
}

export type Imports = Record<string, (...values: number[]) => number | boolean | void>;

type Method = (...values: unknown[]) => unknown;

// For each function whose arguments pass straight through, the place of the one that names an object, or -1.
// prettier-ignore
const direct: Record<string, number> = {
  activeTexture: -1, bindBuffer: 1, bindFramebuffer: 1, bindTexture: 1, bindVertexArray: 0, blendEquation: -1,
  blendFunc: -1, blitFramebuffer: -1, checkFramebufferStatus: -1, clear: -1, clearBufferfi: -1, clearColor: -1,
  colorMask: -1, compileShader: 0, cullFace: -1, depthFunc: -1, depthMask: -1, disable: -1, drawArraysInstanced: -1,
  drawElementsInstanced: -1, enable: -1, enableVertexAttribArray: -1, framebufferTexture2D: 3, frontFace: -1,
  generateMipmap: -1, linkProgram: 0, pixelStorei: -1, texParameteri: -1, uniform1i: 0, useProgram: 0,
  vertexAttribDivisor: -1, vertexAttribPointer: -1, viewport: -1,
};

export function glImports(context: () => WebGL2RenderingContext, heap: Heap): Imports {
  const objects: unknown[] = [null];
  const keep = (object: unknown): number => objects.push(object) - 1;
  const call = (name: string, ...values: unknown[]): unknown =>
    (context() as unknown as Record<string, Method>)[name](...values);
  const words = (): Int32Array => new Int32Array(heap.bytes().buffer);
  const floats = (pointer: number): Float32Array => new Float32Array(heap.bytes().buffer, pointer >>> 0);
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
      call("bufferData", kind, heap.bytes().subarray(data >>> 0, (data >>> 0) + size), usage);
    },
    glTexImage2D(kind, level, internal, width, height, border, format, type, data) {
      const pixels = !data ? null : type === context().FLOAT ? floats(data) : heap.bytes().subarray(data >>> 0);
      call("texImage2D", kind, level, internal, width, height, border, format, type, pixels);
    },
    // The player draws to the canvas from its corner, without multisampling, so every answer is zeros.
    glGetIntegerv: () => undefined,
  };
  for (const [name, place] of Object.entries(direct)) {
    imports[`gl${name[0].toUpperCase()}${name.slice(1)}`] = (...values) =>
      call(name, ...values.map((value, i) => (i === place ? objects[value] : value))) as number;
  }
  for (const kind of ["Buffer", "Framebuffer", "Texture", "VertexArray"]) {
    imports[`glGen${kind}s`] = (count, names) => {
      for (let i = 0; i < count; i++) words()[(names >>> 2) + i] = keep(call(`create${kind}`));
    };
    imports[`glDelete${kind}s`] = (count, names) => {
      for (let i = 0; i < count; i++) drop(kind, words()[(names >>> 2) + i]);
    };
  }
  return imports;
}
