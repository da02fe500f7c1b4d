// Birds that fly in formation: geese, and the air behind them, amber where it rises and blue where it sinks.

import { data } from "../data.js";
import { headingOf, positionOf } from "./camera.js";
import { colours } from "./birds.js";
import { cssColour } from "./palette.js";
import { packed } from "./raster.js";
import { faded, placed, polygon } from "./shapes.js";

/** @import {Picture} from "./scenery.js" */

/** In wingspans. */
const HALF_WIDTH = 2.2;
/** In all wakes together. The cells grow to keep to this, until they are too coarse to be worth drawing. */
const MOST_CELLS = 150_000;
const grid = document.createElement("canvas");

/** The upwash behind one bird, with a peak of 1. @param {number} aside In wingspans. */
export function upwashAt(aside) {
  const { reach, upwash } = data.wake;
  const place = ((aside + reach) / (2 * reach)) * (upwash.length - 1);
  const index = Math.floor(place);
  return index >= 0 && index < upwash.length - 1
    ? upwash[index] + (upwash[index + 1] - upwash[index]) * (place - index)
    : 0;
}

/** The sum of all wakes. In the model one ends sharply, at R; here it fades on the way. @param {Picture} picture */
export function drawWakes({ context, view, frame, theme }) {
  const [{ values }, [left, top, right, bottom]] = [frame, view.drawn];
  const span = Number(values.wingspan) * view.scale;
  const length = Math.min(
    values.nearest ? 8 * span : Number(values.radius) * view.scale,
    2 * Math.hypot(right - left, bottom - top),
  );
  const cell = Math.max(
    Math.min(span / 11, 8),
    2,
    Math.sqrt(
      (frame.x.length * length * 2 * HALF_WIDTH * span) / MOST_CELLS / Math.max(view.scale / view.fitted, 1) ** 2,
    ),
  );
  if (cell > span / 3 || length < cell) return;
  const [columns, rows] = [Math.ceil((right - left) / cell), Math.ceil((bottom - top) / cell)];
  const air = new Float32Array(columns * rows);
  for (let bird = 0; bird < frame.x.length; bird++) {
    for (const [x, y] of view.images(positionOf(frame, bird))) {
      const start = [(x - left) / cell - 0.5, (y - top) / cell - 0.5];
      addWake(air, columns, start, [frame.hx[bird], -frame.hy[bird]], span / cell, length / cell);
    }
  }
  const image = new ImageData(columns, rows);
  const [pixels, [sinking, rising]] = [new Int32Array(image.data.buffer), theme.air.map(packed)];
  for (let at = 0; at < air.length; at++) {
    if (air[at])
      pixels[at] = (air[at] > 0 ? rising : sinking) | ((204 * Math.tanh(air[at] * (air[at] > 0 ? 0.7 : -0.35))) << 24);
  }
  [grid.width, grid.height] = [columns, rows];
  grid.getContext("2d", { willReadFrequently: true })?.putImageData(image, 0, 0);
  context.drawImage(grid, left, top, columns * cell, rows * cell);
}

/**
 * Lengths are in cells.
 * @param {Float32Array} air @param {number} columns @param {number[]} start @param {number[]} heading
 * @param {number} span @param {number} length
 */
function addWake(air, columns, [x, y], [hx, hy], span, length) {
  const half = HALF_WIDTH * span;
  const first = Math.max(Math.ceil(Math.min(y, y - length * hy) - half), 0);
  const last = Math.min(Math.max(y, y - length * hy) + half, air.length / columns - 1);
  for (let row = first; row <= last; row++) {
    // Where the row crosses the wake's two sides, and its two ends.
    const dy = row - y,
      middle = (dy * hx) / (hy || 1e-9),
      wide = half / Math.abs(hy || 1e-9);
    const front = (-dy * hy) / (hx || 1e-9),
      back = front - length / (hx || 1e-9);
    const from = Math.max(x + middle - wide, x + Math.min(front, back), 0);
    const to = Math.min(x + middle + wide, x + Math.max(front, back), columns - 1);
    for (let column = Math.ceil(from); column <= to; column++) {
      const behind = (x - column) * hx - dy * hy,
        aside = Math.abs((column - x) * hy - dy * hx) / span;
      const fade = Math.min((3 * behind) / span, 1) * (1 - behind / length) ** 2 * Math.min(HALF_WIDTH - aside, 1);
      air[row * columns + column] += upwashAt(aside) * fade;
    }
  }
}

/** @param {Picture} picture @param {Int32Array} birds @param {number} span */
export function drawGeese({ context, view, frame, theme }, birds, span) {
  for (const bird of birds) {
    for (const centre of view.images(positionOf(frame, bird))) {
      const outline = placed(data.shapes.goose, centre, view.along(centre, headingOf(frame, bird)), span / 2);
      polygon(context, outline, { fill: cssColour(colours[bird]), stroke: faded(theme.canvas, 0.6), width: 0.6 });
    }
  }
}
