/** The part of gifenc that is used. It has no types of its own. */
declare module 'gifenc' {
  type Palette = number[][];
  type FrameOptions = { palette: Palette; delay: number };
  const gifenc: {
    quantize(rgba: Uint8Array, colours: number): Palette;
    applyPalette(rgba: Uint8Array, palette: Palette): Uint8Array;
    GIFEncoder(): {
      writeFrame(pixels: Uint8Array, width: number, height: number, options: FrameOptions): void;
      finish(): void;
      bytes(): Uint8Array;
    };
  };
  export default gifenc;
}
