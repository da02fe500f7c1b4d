// Arrows of one size, drawn once for each heading and place within a pixel, and then only stamped.

import { Raster } from "./raster.js";
import { TAU } from "./shapes.js";

const [ANGLES, PHASES] = [128, 3];
/** Smaller arrows are dots. In larger ones the steps between the headings would show. */
const [SMALLEST, LARGEST] = [3.5, 48];
/** A sprite is drawn in these, so that each channel then holds the share of one. */
const [ARROW, RIM, UNDER] = [0xff, 0xff00, 0xff0000];
const OPAQUE = 255 << 24;

export class Sprites {
  #key = "";
  /**
   * Each holds the number of opaque pixels; their offsets; and then pairs of an offset and weights.
   * @type {(Int32Array | null)[]}
   */
  #made = [];
  #size = 0;
  #reach = 0;
  #scratch = new Raster(new ImageData(1, 1));

  /**
   * Return whether `stamp` may be used. While the size keeps changing, making sprites would not pay.
   * @param {Raster} raster
   * @param {number} size
   */
  prepare(raster, size) {
    const key = `${size} ${raster.rim} ${raster.width}`;
    if (key === this.#key) return true;
    if (size === this.#size && size >= SMALLEST && size <= LARGEST) {
      [this.#key, this.#reach] = [key, Math.ceil(0.56 * size + raster.rim + 1)];
      this.#made = new Array(ANGLES * PHASES * PHASES).fill(null);
      this.#scratch = new Raster(new ImageData(2 * this.#reach + 1, 2 * this.#reach + 1));
      Object.assign(this.#scratch, { rim: raster.rim, background: RIM });
    } else {
      [this.#key, this.#size] = ["", size];
    }
    return key === this.#key;
  }

  /**
   * Draw an arrow and return true, unless it is too near the edge.
   * @param {Raster} raster
   * @param {number} x
   * @param {number} y
   * @param {number} turns Its heading, anticlockwise.
   * @param {number} colour
   */
  stamp({ pixels, width, height, background }, x, y, turns, colour) {
    const reach = this.#reach;
    if (!(x >= reach && y >= reach && x < width - reach && y < height - reach)) return false;
    const angle = (turns * ANGLES + ANGLES + 0.5) & (ANGLES - 1);
    const index = (angle * PHASES + (((x * PHASES) | 0) % PHASES)) * PHASES + (((y * PHASES) | 0) % PHASES);
    const sprite = (this.#made[index] ??= this.#draw(index, width));
    const origin = (y | 0) * width + (x | 0);
    const opaque = sprite[0];
    for (let k = 1; k <= opaque; k++) pixels[(origin + sprite[k]) | 0] = colour;
    // Red and blue are blended in one multiplication, and green in another.
    const outer = colour & 0xff00ff;
    const green = colour & 0xff00;
    const rimmed = this.#scratch.rim > 0;
    for (let k = opaque + 1, end = sprite.length; k < end; k += 2) {
      const at = (origin + sprite[k]) | 0;
      const own = sprite[k + 1] & 0xffff;
      const rim = sprite[k + 1] >> 16;
      const kept = (256 - own - rim) | 0;
      let outers = (Math.imul(outer, own) + Math.imul(pixels[at] & 0xff00ff, kept)) | 0;
      let greens = (Math.imul(green, own) + Math.imul(pixels[at] & 0xff00, kept)) | 0;
      if (rimmed) {
        outers = (outers + Math.imul(background & 0xff00ff, rim)) | 0;
        greens = (greens + Math.imul(background & 0xff00, rim)) | 0;
      }
      pixels[at] = OPAQUE | (((outers & 0xff00ff00) | (greens & 0xff0000)) >> 8);
    }
    return true;
  }

  /** @param {number} index @param {number} stride */
  #draw(index, stride) {
    const [scratch, reach, size] = [this.#scratch, this.#reach, this.#size];
    const angle = (TAU * Math.floor(index / PHASES ** 2)) / ANGLES;
    const [x, y] = [Math.floor(index / PHASES), index].map((phase) => reach + ((phase % PHASES) + 0.5) / PHASES);
    scratch.pixels.fill(UNDER);
    scratch.arrow(x, y, Math.cos(angle), -Math.sin(angle), size, size, ARROW, 256);
    const [opaque, edge] = /** @type {number[][]} */ ([[], []]);
    scratch.pixels.forEach((pixel, at) => {
      const [own, rim] = [pixel & 255, (pixel >> 8) & 255];
      const offset = (Math.floor(at / scratch.width) - reach) * stride + (at % scratch.width) - reach;
      if (own > 240) opaque.push(offset);
      else if (own + rim > 14) edge.push(offset, own | (rim << 16));
    });
    return Int32Array.from([opaque.length, ...opaque, ...edge]);
  }
}
