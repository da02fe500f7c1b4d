// The point that the camera tracks, as in `drawing/camera.py`. Points here are in sides of the box.

import { remainder } from "../model/easing.js";
import { TAU } from "./shapes.js";

/** @import {Frame, Look} from "../types.js" */
/** @typedef {{point: number[], spread: number}} Anchor `spread` is how many boxes fit in the view. */

const SAMPLE_SIZE = 1024;
/** @type {Anchor} */
export const MIDDLE = { point: [0.5, 0.5, 0.5], spread: 1 };

/** Whether birds are drawn with their wingspan and wake. @param {Frame} frame */
export const inFormation = ({ values }) => Boolean(values.seek_upwash || values.clear_view);

/** @param {Frame} frame @param {number} bird */
export const positionOf = ({ x, y, z, sides }, bird) => [x[bird], y[bird], z[bird]].slice(0, sides.length);

/** @param {Frame} frame @param {number} bird */
export const headingOf = ({ hx, hy, hz, sides }, bird) => [hx[bird], hy[bird], hz[bird]].slice(0, sides.length);

/** @param {Float32Array | number[]} values */
export function mean(values) {
  let sum = 0;
  for (let k = 0; k < values.length; k++) sum += values[k];
  return sum / values.length;
}

/**
 * Where a look aims: at its bird or its centre, else at the anchor.
 * @param {Look} look
 * @param {Frame} frame
 * @param {Anchor} anchor
 */
export function aimOf(look, frame, anchor) {
  const point = look.bird !== null && look.bird < frame.x.length ? positionOf(frame, look.bird) : look.centre;
  return frame.sides.map((side, axis) => (axis < point.length ? point[axis] / side : anchor.point[axis]));
}

/**
 * The anchor of a camera that moves with the flock.
 * @param {Anchor} old
 * @param {Frame} frame
 * @param {number | null} steps Since `old`; null for a new flock.
 * @returns {Anchor}
 */
export function following(old, frame, steps) {
  const { sides, values } = frame;
  const axes = [frame.x, frame.y, frame.z].slice(0, sides.length).map((axis) => axis.subarray(0, SAMPLE_SIZE));
  if (values.boundary !== "periodic") {
    const point = axes.map((axis, k) => mean(axis) / sides[k]);
    // Lag toward the roost, so that the flock is seen to sweep across the sky.
    for (const k of values.roost ? [0, 1] : []) point[k] += Math.min(Math.max(0.4 * (0.5 - point[k]), -0.15), 0.15);
    const offsets = axes.map((axis, k) => axis.map((at) => Math.abs(at / sides[k] - point[k])));
    return { point, spread: values.boundary === "open" ? Math.max(spreadOf(offsets, frame), 1) : 1 };
  }
  // A flock that fills a periodic box has no centre. Fly along with it, and drift toward any clump.
  const angle = Number(values.wind_angle);
  const wind = [Math.cos(angle), Math.sin(angle), 0].map((part) => part * Number(values.wind));
  const point = axes.map((axis, k) => {
    const drift = Number(values.speed) * mean([frame.hx, frame.hy, frame.hz][k]) + wind[k];
    const carried = (old.point[k] ?? 0.5) + (drift / sides[k]) * (steps ?? 0);
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      mean(axis.map((at) => wave(TAU * (at / sides[k] - carried)))),
    );
    const clump = cos * cos + sin * sin;
    const pull = steps === null ? clump : 1 - Math.exp(-0.1 * steps * clump * clump);
    return 0.5 + remainder(carried + (pull * Math.atan2(sin, cos)) / TAU - 0.5, 1);
  });
  return { point, spread: 1 };
}

/** @param {Float32Array[]} offsets @param {Frame} frame */
function spreadOf(offsets, frame) {
  const { sides, values } = frame;
  const spreads = offsets.map((axis) => Math.sqrt(mean(axis.map((offset) => offset * offset))));
  if (sides.length === 3) {
    const bulk = (4 * Math.hypot(...spreads.map((each, k) => each * sides[k]))) / Math.hypot(...sides);
    const sideways = offsets[0].map((x, bird) => Math.hypot(x * sides[0], offsets[1][bird] * sides[1]));
    const [wide, high] = [sideways, offsets[2]].map((all) => all.sort()[Math.floor(0.997 * (all.length - 1))]);
    return Math.max(bulk, (2.5 * wide) / Math.hypot(sides[0], sides[1]), 1.5 * high);
  }
  if (!inFormation(frame)) return 5 * Math.max(...spreads);
  return 2.1 * Math.max(...offsets[0], ...offsets[1]) + (3 * Number(values.wingspan)) / Math.min(...sides);
}
