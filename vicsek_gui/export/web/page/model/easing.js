// How values and the camera get from one page to the next, as in `scenarios/easing.py`.

import { data } from "../data.js";

/** @import {Values} from "../flock.js" */
/** @import {Look} from "../types.js" */

/** @param {number} share */
export const ease = (share) => (share >= 1 ? 1 : share * share * (3 - 2 * share));

/** The remainder that is nearest to zero. @param {number} x @param {number} period */
export const remainder = (x, period) => x - period * Math.round(x / period);

/**
 * @param {Values} start
 * @param {Values} values
 * @param {string[]} eased The others are set at once.
 * @param {number} share Of the time.
 */
export function easedValues(start, values, eased, share) {
  const result = { ...values };
  for (const name of share < 1 ? eased.filter((each) => each in values) : []) {
    const first = Number(start[name] ?? start.box);
    const value = first + (Number(values[name]) - first) * ease(share);
    result[name] = data.controls[name].integer ? Math.round(value) : value;
  }
  return result;
}

/** @param {Look} look @param {number} step */
export const azimuthAt = (look, step) => look.azimuth + (look.circling ? (2 * Math.PI * (step % 3600)) / 3600 : 0);

/** @param {Look} start @param {Look} target @param {number} share @param {number} step @returns {Look} */
export function easedLook(start, target, share, step) {
  const left = 1 - ease(share);
  return {
    ...target,
    zoom: target.zoom * (start.zoom / target.zoom) ** left,
    arrow_size: target.arrow_size * (start.arrow_size / target.arrow_size) ** left,
    azimuth: target.azimuth + left * remainder(azimuthAt(start, step) - azimuthAt(target, step), 2 * Math.PI),
    elevation: target.elevation + left * (start.elevation - target.elevation),
  };
}

/** How far the middle of the picture has got. @param {Look} start @param {Look} target @param {number} share */
export function easedPan(start, target, share) {
  const ratio = start.zoom / target.zoom;
  return Math.abs(ratio - 1) < 1e-9 ? ease(share) : (ratio ** ease(share) - 1) / (ratio - 1);
}
