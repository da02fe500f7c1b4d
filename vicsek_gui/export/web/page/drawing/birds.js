// The birds and their trails, on a raster.

import { data } from "../data.js";
import { inFormation } from "./camera.js";
import { blend } from "./raster.js";

/** @import {Frame} from "../types.js" */
/** @import {Raster} from "./raster.js" */
/** @import {Sprites} from "./sprites.js" */
/** @import {View} from "./view.js" */

/** The most pixels that the squares of all lengths may add up to. Arrows shrink to this in a crowd. */
const FILL_BUDGET = 3e6;
/** In a large flock only the first birds leave trails. */
const MOST_STROKES = 30_000;
const FEWEST_STAMPED = 500;
const HEAD_ON = 0.4;
const DEPTH_LEVELS = 1024;
const MOST = data.bundle.most.birds;

// Used anew for each picture.
export const colours = new Int32Array(MOST);
/** In turns. */
export const headings = new Float32Array(MOST);
const [places, older, newer] = [0, 1, 2].map(() => new Float32Array(3 * MOST));
const [order, levels] = [new Int32Array(MOST), new Int32Array(MOST)];

/**
 * A bird's length on the canvas. It grows a little more slowly than the gaps.
 * @param {Frame} frame
 * @param {View} view
 */
export function arrowLength({ sides, x }, view) {
  const [longest, second] = [...sides].sort((a, b) => b - a);
  const gap = Math.sqrt((longest * second * (view.inSpace ? 1.5 : 1)) / Math.max(x.length, 300));
  return Math.min(1.65 * (gap * Math.max(view.scale, view.fitted / 2)) ** 0.75, 110);
}

export class BirdPainter {
  /**
   * `colours` and `headings` must be filled.
   * @param {Frame} frame @param {View} view @param {number} length @param {number} density @param {number} haze
   */
  constructor(frame, view, length, density, haze) {
    this.frame = frame;
    this.view = view;
    this.density = density;
    this.haze = haze;
    view.locateAll(frame, places);
    const [left, top, right, bottom] = view.drawn;
    let [count, filled] = [0, 0];
    for (let bird = 0; bird < frame.x.length; bird++) {
      const x = places[3 * bird],
        y = places[3 * bird + 1],
        magnification = places[3 * bird + 2];
      const reach = 1.2 * length * magnification;
      if (magnification && x > left - reach && x < right + reach && y > top - reach && y < bottom + reach) {
        order[count++] = bird;
        filled += magnification * magnification;
      }
    }
    /** The birds in view, back to front. */
    this.visible = view.inSpace ? farToNear(order.slice(0, count)) : order.subarray(0, count);
    this.length = Math.max(Math.min(length * density, Math.sqrt(FILL_BUDGET / filled)), 1.6);
  }

  /** @param {Raster} raster @param {Int32Array} birds @param {Sprites} sprites */
  draw(raster, birds, sprites) {
    const { view, density, length, haze } = this;
    const { hx, hy, hz } = this.frame;
    const sizes = inFormation(this.frame) ? null : this.frame.sizes;
    const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = view.axes;
    const [[left, top], [middleX, middleY], focus] = [view.drawn, view.centre, view.scale * view.distance];
    const [periodX, periodY] = view.sides.map((side) => (view.periodic ? side * view.scale * density : Infinity));
    const [{ opacities }, perLevel] = [data, data.opacities.length / data.nearest];
    const stamps = !view.inSpace && birds.length >= FEWEST_STAMPED && sprites.prepare(raster, length);
    for (let k = 0; k < birds.length; k++) {
      const bird = birds[k],
        magnification = places[3 * bird + 2];
      const x = (places[3 * bird] - left) * density,
        y = (places[3 * bird + 1] - top) * density;
      const size = length * magnification * (sizes ? Math.max(sizes[bird], 0.3) : 1);
      if (view.inSpace) {
        const away = (cx * hx[bird] + cy * hy[bird] + cz * hz[bird]) / focus;
        const cos = ax * hx[bird] + ay * hy[bird] + az * hz[bird] - (places[3 * bird] - middleX) * away + 1e-9;
        const sin = bx * hx[bird] + by * hy[bird] + bz * hz[bird] - (places[3 * bird + 1] - middleY) * away;
        const seen = Math.sqrt(cos * cos + sin * sin),
          opacity = opacities[(magnification * perLevel) | 0] | 0;
        const shortened = size * (HEAD_ON + (1 - HEAD_ON) * Math.min(seen, 1));
        const colour = magnification < 1.2 ? blend(haze, colours[bird], opacity) : colours[bird];
        raster.arrow(x, y, cos / seen, sin / seen, shortened, size, colour, opacity);
        continue;
      }
      if (stamps && size === length && sprites.stamp(raster, x, y, headings[bird], colours[bird])) continue;
      // A bird at an edge of a periodic box shows at the opposite one too.
      const otherX = x + (2 * x < raster.width ? periodX : -periodX),
        otherY = y + (2 * y < raster.height ? periodY : -periodY);
      const wraps =
        (otherX > -size && otherX < raster.width + size ? 1 : 0) |
        (otherY > -size && otherY < raster.height + size ? 2 : 0);
      for (let image = 0; image <= wraps; image++) {
        if (image & ~wraps) continue;
        raster.arrow(
          image & 1 ? otherX : x,
          image & 2 ? otherY : y,
          hx[bird],
          -hy[bird],
          size,
          size,
          colours[bird],
          256,
        );
      }
    }
  }

  /** @param {Raster} raster @param {Frame[]} past The newest first. @param {number} lasting In frames. */
  drawTrails(raster, past, lasting) {
    const { view, density, frame } = this;
    const [left, top] = view.drawn;
    // After a longer flight, a straight line would say nothing true about the way that a bird took.
    const longest = (Math.min(...view.sides) * view.scale) / 4;
    const thickness = Math.min(Math.max(this.length / density / 9, 0.7), 4) * density;
    let count = Math.min(frame.x.length, Math.floor(MOST_STROKES / lasting));
    /** @type {Float32Array[]} */
    let [starts, ends] = [older.subarray(0, 3 * count), view.locateAll(frame, newer.subarray(0, 3 * count))];
    let filled = 0;
    for (let age = 0; age < past.length && filled < FILL_BUDGET / 4; age++) {
      count = Math.min(count, past[age].x.length);
      view.locateAll(past[age], starts);
      const strength = 0.62 * (1 - age / lasting) ** 1.5;
      for (let bird = 0, at = 0; bird < count; bird++, at += 3) {
        const reach = Math.abs(ends[at] - starts[at]) + Math.abs(ends[at + 1] - starts[at + 1]);
        if (reach > longest || !starts[at + 2] || !ends[at + 2]) continue;
        const x0 = (starts[at] - left) * density,
          y0 = (starts[at + 1] - top) * density,
          near = reach * density + thickness;
        if (x0 < -near || y0 < -near || x0 > raster.width + near || y0 > raster.height + near) continue;
        const opacity = view.inSpace ? data.opacities[((ends[at + 2] * 256) / data.nearest) | 0] ** 2 / 256 : 256;
        raster.line(
          x0,
          y0,
          (ends[at] - left) * density,
          (ends[at + 1] - top) * density,
          thickness,
          colours[bird],
          strength * opacity,
        );
        filled += reach * density * thickness;
      }
      [starts, ends] = [ends, starts];
    }
  }
}

/** A counting sort by magnification. @param {Int32Array} birds */
function farToNear(birds) {
  const starts = new Int32Array(DEPTH_LEVELS + 2);
  const perLevel = DEPTH_LEVELS / data.nearest;
  for (let k = 0; k < birds.length; k++) {
    levels[k] = places[3 * birds[k] + 2] * perLevel;
    starts[levels[k] + 1]++;
  }
  for (let level = 1; level < starts.length; level++) starts[level] += starts[level - 1];
  for (let k = 0; k < birds.length; k++) order[starts[levels[k]]++] = birds[k];
  return order.subarray(0, birds.length);
}
