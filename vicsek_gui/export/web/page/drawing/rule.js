// The terms of one bird's next step, as the diagram and the card show them. The numbers are the step's own.

import { data } from "../data.js";
import { remainder } from "../model/easing.js";
import { headingOf, inFormation, positionOf } from "./camera.js";
import { upwashAt } from "./wakes.js";

/** @import {Frame} from "../types.js" */
/** @typedef {NonNullable<ReturnType<typeof ruleOf>>} Rule */

/** @param {number[]} a @param {number[]} b */
export function angleBetween(a, b) {
  const cos = a.reduce((sum, part, k) => sum + part * b[k], 0) / Math.hypot(...a) / Math.hypot(...b);
  return Math.acos(Math.min(Math.max(cos, -1), 1)) || 0;
}

/** Null unless a bird is followed. @param {Frame} frame */
export function ruleOf(frame) {
  if (!frame.explanation) return null;
  const { explanation, values, sides } = frame;
  const { bird, alignment, wish } = explanation;
  const [position, heading] = [positionOf(frame, bird), headingOf(frame, bird)];
  const offsets = explanation.neighbours.map((other) =>
    positionOf(frame, other).map((at, k) =>
      values.boundary === "periodic" ? remainder(at - position[k], sides[k]) : at - position[k],
    ),
  );
  const further = data.rule.further.some((name) => `${values[name]}` !== `${data.bundle.parameters[name].default}`);
  const offMean = angleBetween(alignment, heading);
  const vectorial =
    values.noise_type === "vectorial" || (values.noise_type === "hybrid" && offMean < Number(values.hybrid_angle));
  const radius = values.nearest
    ? Math.max(0, ...offsets.map((offset) => Math.hypot(...offset)))
    : Number(values.radius) * frame.sizes[bird];
  const air = inFormation(frame)
    ? airAcross(offsets, alignment.some(Boolean) ? alignment : heading, Number(values.wingspan))
    : null;
  return {
    ...explanation,
    ...{ position, heading, offsets, further, offMean, vectorial, radius },
    steered: further || Boolean(values.attraction),
    /** Known only where nothing else lies between A and D. */
    pull: values.attraction && !further ? wish.map((part, k) => part - alignment[k]) : null,
    noiseWidth: noiseWidth(
      `${values.noise_type === "gaussian" ? "gaussian" : "angular"}${sides.length}`,
      Number(values.noise),
    ),
    air,
    upwash: air?.(0) ?? 0,
  };
}

/**
 * The upwash at some wingspans to the bird's left.
 * @param {number[][]} offsets
 * @param {number[]} forward
 * @param {number} wingspan
 */
function airAcross(offsets, [x, y], wingspan) {
  const ahead = offsets.filter(([dx, dy]) => dx * x + dy * y > 0);
  const lefts = ahead.map(([dx, dy]) => (dy * x - dx * y) / Math.hypot(x, y) / wingspan);
  return (/** @type {number} */ aside) => lefts.reduce((sum, left) => sum + upwashAt(aside - left), 0);
}

/** @param {string} kind @param {number} noise */
function noiseWidth(kind, noise) {
  const widths = data.rule.noiseWidths[kind];
  const place = noise * (widths.length - 1);
  const index = Math.min(Math.floor(place), widths.length - 2);
  return widths[index] + (widths[index + 1] - widths[index]) * (place - index);
}
