// The build points this name at meshoptimizer's decoder in plain JavaScript, which is a quarter of the other's size.
declare module "meshopt-decoder" {
  export const MeshoptDecoder: {
    decodeIndexBuffer(target: Uint8Array, count: number, size: number, source: Uint8Array): void;
  };
}
