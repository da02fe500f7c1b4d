// Blends antialiased birds and trails straight into pixels. Without a GPU that is faster than
// a canvas's paths or WebGL. A colour is 0xBBGGRR, and an opacity runs from 0 to 256.

import { data } from "../data.js";

const [TIP, TAIL, WING, NOTCH] = data.shapes.arrow;
/** A shorter arrow is drawn as a dot of the same area. */
const DOT_BELOW = 3.4;

/** @param {string} colour As #rrggbb. */
export const packed = (colour) => parseInt(colour.slice(5, 7) + colour.slice(3, 5) + colour.slice(1, 3), 16);

/** @param {number} under @param {number} over @param {number} opacity */
export function blend(under, over, opacity) {
  const outer = under & 0xff00ff;
  const green = under & 0xff00;
  const mixedOuter = (outer + (Math.imul((over & 0xff00ff) - outer, opacity) >> 8)) & 0xff00ff;
  return 0xff000000 | mixedOuter | ((green + ((((over & 0xff00) - green) * opacity) >> 8)) & 0xff00);
}

/** A rectangle of a canvas. Its methods take positions in its own pixels. */
export class Raster {
  /** @param {ImageData} image */
  constructor(image) {
    this.image = image;
    this.width = image.width;
    this.height = image.height;
    this.pixels = new Int32Array(image.data.buffer);
    /** The width of a line in the background's colour round each arrow. */
    this.rim = 0;
    this.background = 0;
  }

  /**
   * @param {number} x @param {number} y @param {number} cos @param {number} sin The heading, with y downward.
   * @param {number} length @param {number} size The length, were it not foreshortened.
   * @param {number} colour @param {number} opacity
   */
  arrow(x, y, cos, sin, length, size, colour, opacity) {
    const wing = WING * size;
    if (size < DOT_BELOW) return this.#dot(x, y, colour, opacity * length * wing * (TIP - NOTCH));
    const { pixels, width, rim, background } = this;
    const tip = TIP * length,
      tail = TAIL * length,
      notch = NOTCH * length,
      pad = 0.5 + rim;
    // With u ahead and v aside, a pixel lies side0 - sideU·u - sideV·|v| within the long edges, and so on.
    const long = 1 / Math.sqrt(wing * wing + length * length);
    const short = 1 / Math.sqrt(wing * wing + (notch - tail) * (notch - tail));
    const sideU = wing * long,
      sideV = length * long,
      side0 = sideU * tip + 0.5;
    const backU = wing * short,
      backV = (notch - tail) * short,
      back0 = 0.5 - backU * notch;
    const wingX = Math.abs(wing * sin),
      wingY = Math.abs(wing * cos);
    const left = Math.max(x + Math.min(tip * cos, tail * cos - wingX) - pad, 0);
    const right = Math.min(x + Math.max(tip * cos, tail * cos + wingX) + pad, width);
    const top = Math.max(y + Math.min(tip * sin, tail * sin - wingY) - pad, 0);
    const bottom = Math.min(y + Math.max(tip * sin, tail * sin + wingY) + pad, this.height);
    // Each long edge bounds a row from the left or from the right.
    const firstX = sideU * cos - sideV * sin + 1e-9,
      firstY = sideU * sin + sideV * cos,
      first = 1 / firstX;
    const secondX = sideU * cos + sideV * sin + 1e-9,
      secondY = sideU * sin - sideV * cos,
      second = 1 / secondX;
    for (let row = (top + 0.5) | 0; row < bottom - 0.5; row++) {
      const dy = row + 0.5 - y;
      const one = x + (side0 + rim - firstY * dy) * first,
        other = x + (side0 + rim - secondY * dy) * second;
      let from = left,
        to = right;
      if (first < 0) from = one > from ? one : from;
      else to = one < to ? one : to;
      if (second < 0) from = other > from ? other : from;
      else to = other < to ? other : to;
      if (from >= to) continue;
      const start = (from + 0.5) | 0;
      let u = (start + 0.5 - x) * cos + dy * sin,
        v = dy * cos - (start + 0.5 - x) * sin;
      for (let at = row * width + start, end = row * width + ((to + 0.5) | 0); at < end; at++, u += cos, v -= sin) {
        const aside = Math.abs(v);
        const side = side0 - sideU * u - sideV * aside,
          back = back0 + backU * u + backV * aside;
        const cover = side < back ? side : back;
        if (rim > 0 && cover < 1 && cover + rim > 0) {
          pixels[at] = blend(pixels[at], background, (0.6 * opacity * (cover + rim < 1 ? cover + rim : 1)) | 0);
        }
        if (cover > 0) pixels[at] = blend(pixels[at], colour, cover < 1 ? (opacity * cover) | 0 : opacity);
      }
    }
  }

  /**
   * A line that leaves out its last pixel, so that the joints of a trail are not blended twice.
   * @param {number} x0 @param {number} y0 @param {number} x1 @param {number} y1
   * @param {number} thickness @param {number} colour @param {number} opacity
   */
  line(x0, y0, x1, y1, thickness, colour, opacity) {
    const { pixels, width, height } = this;
    const steep = Math.abs(y1 - y0) > Math.abs(x1 - x0);
    const a0 = steep ? y0 : x0,
      a1 = steep ? y1 : x1,
      b0 = steep ? x0 : y0;
    const slope = ((steep ? x1 : y1) - b0) / (a1 - a0);
    const half = 0.5 * thickness * Math.sqrt(1 + slope * slope);
    const aStride = steep ? width : 1,
      bStride = steep ? 1 : width,
      bEnd = steep ? width : height;
    const end = Math.min(Math.max(a0, a1), steep ? height : width) - 0.5;
    for (let a = (Math.max(Math.min(a0, a1), 0) + 0.5) | 0; a < end; a++) {
      const middle = b0 + (a + 0.5 - a0) * slope;
      const low = middle > half ? middle - half : 0,
        high = middle + half < bEnd ? middle + half : bEnd;
      for (let b = low | 0; b < high; b++) {
        const at = a * aStride + b * bStride;
        pixels[at] = blend(pixels[at], colour, (opacity * ((b + 1 < high ? b + 1 : high) - (b > low ? b : low))) | 0);
      }
    }
  }

  /** @param {number} x @param {number} y @param {number} colour @param {number} ink The opacity times the area. */
  #dot(x, y, colour, ink) {
    const { pixels, width } = this;
    if (!(x >= 0.5 && y >= 0.5 && x < width - 0.5 && y < this.height - 0.5)) return;
    const column = (x - 0.5) | 0,
      row = (y - 0.5) | 0,
      across = x - 0.5 - column,
      down = y - 0.5 - row;
    for (let corner = 0; corner < 4; corner++) {
      const at = (row + (corner >> 1)) * width + column + (corner & 1);
      const share = (corner & 1 ? across : 1 - across) * (corner >> 1 ? down : 1 - down);
      pixels[at] = blend(pixels[at], colour, Math.min(ink * share, 256) | 0);
    }
  }
}
