// A canvas with axes, on which the charts draw.

import { Surface } from "../drawing/surface.js";
import { numberText } from "./dom.js";

/** @import {Theme} from "../types.js" */

/** The next of 1, 2, 5, 10, 20 and so on. @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((digit) => digit * power >= value) ?? 10);
}

export class Plot extends Surface {
  /** From the data to the canvas. @type {(x: number, y: number) => [number, number]} */
  at = (x, y) => [x, y];

  /**
   * Clear it, and draw the axes. Lines are then clipped to them, until `end`.
   * @param {Theme} theme
   * @param {number[]} xRange
   * @param {number[]} yRange
   * @param {(x: number) => string} [xText] If given, x has ticks at whole numbers only.
   */
  begin(theme, [x0, x1], [y0, y1], xText) {
    const { context, width, height, em } = this.prepare();
    const [left, right, top, bottom] = [2 * em, width - 0.6 * em, 0.5 * em, height - 1.7 * em];
    this.at = (x, y) => [
      left + ((x - x0) / (x1 - x0)) * (right - left),
      bottom - ((y - y0) / (y1 - y0)) * (bottom - top),
    ];
    context.clearRect(0, 0, width, height);
    context.fillStyle = theme.canvas;
    context.fillRect(left, 0, width - left, bottom + top);
    context.font = `${0.8 * em}px system-ui, sans-serif`;
    [context.textAlign, context.textBaseline] = ["right", "middle"];
    for (const y of [0, y1 / 2, y1]) {
      context.fillStyle = theme.line;
      context.fillRect(left, Math.round(this.at(x0, y)[1]), width - left, 1);
      context.fillStyle = theme.muted;
      context.fillText(numberText(y), left - 0.3 * em, this.at(x0, y)[1] + 1);
    }
    context.textAlign = "center";
    const gap = Math.max(roundUp(((x1 - x0) * 4 * em) / Math.max(right - left, 1)), xText ? 1 : 0);
    for (let k = Math.ceil(x0 / gap); k * gap <= x1 + gap / 1e6; k++) {
      const text = (xText ?? numberText)(k * gap);
      const x = Math.min(this.at(k * gap, 0)[0], width - context.measureText(text).width / 2);
      context.fillText(text, x, height - 0.55 * em);
    }
    context.save();
    context.clip(new Path2D(`M${left - 0.3 * em} 0H${width}V${bottom + top}H${left - 0.3 * em}Z`));
  }

  end() {
    this.context.restore();
  }

  /** A value that is not a number leaves a gap. @param {number[][]} points @param {string} colour */
  line(points, colour, { width = 0.13, dashed = false } = {}) {
    const { context, em } = this;
    [context.strokeStyle, context.lineWidth, context.lineJoin] = [colour, Math.max(width * em, 1), "bevel"];
    context.setLineDash(dashed ? [0.3 * em, 0.25 * em] : []);
    context.beginPath();
    points.forEach(([x, y], k) => context[Number.isFinite(points[k - 1]?.[1]) ? "lineTo" : "moveTo"](...this.at(x, y)));
    context.stroke();
  }

  /** A square tells the second flock by more than its colour. @param {number[]} point @param {string} colour */
  marker([x, y], colour, square = false) {
    const [{ context }, [left, top], size] = [this, this.at(x, y), 0.3 * this.em];
    context.fillStyle = colour;
    context.beginPath();
    context.roundRect(left - size, top - size, 2 * size, 2 * size, square ? 0 : size);
    context.fill();
  }
}
