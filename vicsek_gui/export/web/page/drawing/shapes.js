// Small helpers for drawing shapes on a canvas.

import { data } from "../data.js";

/** @typedef {CanvasRenderingContext2D} Context */
/** @typedef {{fill?: string | CanvasGradient, stroke?: string, width?: number}} Ink */

export const TAU = 2 * Math.PI;
const [tip, tail, wing, notch] = data.shapes.arrow;
/** Corners, in lengths ahead and aside. */
export const ARROW = [
  [tip, 0],
  [tail, wing],
  [notch, 0],
  [tail, -wing],
];

/** @param {string} colour As #rrggbb. @param {number} opacity */
export const faded = (colour, opacity) =>
  colour +
  Math.round(255 * opacity)
    .toString(16)
    .padStart(2, "0");

/** Fill and stroke the present path. @param {Context} context @param {Ink} ink */
export function paint(context, { fill, stroke, width = 1 }) {
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (stroke) {
    [context.strokeStyle, context.lineWidth, context.lineJoin] = [stroke, width, "round"];
    context.stroke();
  }
}

/** @param {Context} context @param {number[]} centre @param {number} radius @param {Ink} ink */
export function disc(context, [x, y], radius, ink) {
  context.beginPath();
  context.arc(x, y, Math.min(Math.max(radius, 0), 1e5), 0, TAU);
  paint(context, ink);
}

/** Lines through lists of points. @param {Context} context @param {number[][][]} all @param {Ink} ink */
export function lines(context, all, ink) {
  context.beginPath();
  for (const points of all) points.forEach(([x, y], k) => (k ? context.lineTo(x, y) : context.moveTo(x, y)));
  paint(context, ink);
}

/** @param {Context} context @param {number[][]} corners @param {Ink} ink */
export function polygon(context, corners, ink) {
  lines(context, [corners], {});
  context.closePath();
  paint(context, ink);
}

/**
 * A shape at a point. A heading shorter than 1 points out of the page, and shortens it.
 * @param {number[][]} shape
 * @param {number[]} centre
 * @param {number[]} heading On the page.
 * @param {number} size
 */
export function placed(shape, [x, y], [hx, hy], size) {
  const seen = Math.hypot(hx, hy);
  const [cos, sin, length] = [seen ? hx / seen : 1, seen ? hy / seen : 0, size * (0.4 + 0.6 * Math.min(seen, 1))];
  return shape.map(([a, b]) => [x + a * length * cos - b * size * sin, y + a * length * sin + b * size * cos]);
}

/** Andrew's monotone chain. @param {number[][]} points */
export function convexHull(points) {
  const sorted = [...points].sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [sorted, [...sorted].reverse()].flatMap((half) => {
    /** @type {number[][]} */
    const chain = [];
    for (const [x, y] of half) {
      while (chain.length > 1) {
        const [[ax, ay], [bx, by]] = chain.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
        chain.pop();
      }
      chain.push([x, y]);
    }
    return chain.slice(0, -1);
  });
}
