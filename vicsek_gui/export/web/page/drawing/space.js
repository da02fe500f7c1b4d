// What stands in space besides the flock: the box, the ground and pillars.

import { positionOf } from "./camera.js";
import { TAU, convexHull, faded, lines, polygon } from "./shapes.js";

/** @import {Picture} from "./scenery.js" */

/** From the middle of the ground to where it has faded away. */
const GROUND_MARKS = 16;
/** For each edge of a cube, its lower corner and the axis along which it runs. */
const EDGES = [0, 1, 2].flatMap((axis) =>
  [0, 1, 2, 3, 4, 5, 6, 7]
    .filter((bits) => !((bits >> axis) & 1))
    .map((bits) => ({ axis, corner: [bits & 1, (bits >> 1) & 1, bits >> 2] })),
);

/**
 * The edges in front of the birds; or those behind them, and the floor's grid.
 * @param {Picture} picture
 * @param {boolean} front
 */
export function drawBox({ context, view, theme }, front) {
  const { corner: low, sides, eye } = view;
  /** @type {(start: number[], axis: number) => number[][]} */
  const edge = (start, axis) =>
    view.segment(
      start,
      start.map((at, k) => at + (k === axis ? sides[k] : 0)),
    );
  const floor = [0, 1].flatMap((axis) => {
    const count = Math.max(Math.round((8 * sides[axis]) / Math.max(sides[0], sides[1])), 1);
    const gap = sides[axis] / count;
    const first = gap * Math.ceil((low[axis] + view.target[axis]) / gap) - view.target[axis];
    return Array.from({ length: count }, (_, mark) =>
      edge(
        low.map((at, k) => (k === axis ? first + mark * gap : at)),
        1 - axis,
      ),
    );
  });
  if (!front) lines(context, floor, { stroke: faded(theme.muted, 0.15) });
  const edges = EDGES.filter(
    ({ axis, corner }) =>
      front === corner.some((far, k) => k !== axis && (far ? eye[k] > low[k] + sides[k] : eye[k] < low[k])),
  ).map(({ axis, corner }) =>
    edge(
      corner.map((far, k) => low[k] + far * sides[k]),
      axis,
    ),
  );
  const walls = view.boundary === "walls";
  lines(context, edges, {
    stroke: faded(theme.muted, (front ? 0.5 : 0.28) * (walls ? 1.8 : 1)),
    width: walls && front ? 2 : 1,
  });
}

/** Dots below a flock in open space, without which it would seem to hover. @param {Picture} picture */
export function drawGroundInSpace({ context, view, theme }) {
  const gap = 2 ** Math.round(Math.log2(view.distance / GROUND_MARKS));
  for (let i = -GROUND_MARKS; i <= GROUND_MARKS; i++) {
    for (let j = -GROUND_MARKS; j <= GROUND_MARKS; j++) {
      const [x, y] = [i * gap - (view.target[0] % gap), j * gap - (view.target[1] % gap)];
      const strength = 1 - Math.hypot(x, y) / (0.7 * view.distance);
      if (strength <= 0) continue;
      const [left, top, size] = view.project([x, y, -0.25 * view.distance]);
      context.fillStyle = faded(theme.muted, 0.6 * strength);
      context.fillRect(left - size, top - size, 2 * size, 2 * size);
    }
  }
}

/** The centre, from the target, and the radius of each. @param {Picture} picture */
export function pillarsOf({ view, frame }) {
  const discs = view.inSpace ? /** @type {number[][]} */ (frame.values.obstacles) : [];
  return discs.map(([x, y, radius]) => [...view.between(view.target, [x, y]).slice(0, 2), radius]);
}

/**
 * Whether, as seen from above, a pillar stands between the eye and a bird.
 * @param {Picture} picture
 * @param {number[][]} pillars
 * @param {number} bird
 */
export function isHidden({ view, frame }, pillars, bird) {
  const [x, y] = view.between(view.target, positionOf(frame, bird)).map((at, k) => at - view.eye[k]);
  return pillars.some(([px, py, radius]) => {
    const [cx, cy] = [px - view.eye[0], py - view.eye[1]];
    const nearest = Math.min(Math.max((cx * x + cy * y) / (x * x + y * y), 0), 1);
    return Math.hypot(cx - nearest * x, cy - nearest * y) < radius;
  });
}

/** Translucent cylinders, the furthest first. @param {Picture} picture @param {number[][]} pillars */
export function drawPillars({ context, view, theme }, pillars) {
  const open = view.boundary === "open";
  const [foot, top] = open ? [-view.distance / 4, view.distance / 4] : [view.corner[2], view.corner[2] + view.sides[2]];
  /** @type {(pillar: number[]) => number} */
  const away = ([x, y]) => Math.hypot(x - view.eye[0], y - view.eye[1]);
  for (const [x, y, radius] of [...pillars].sort((a, b) => away(b) - away(a))) {
    const uprights = Array.from({ length: 48 }, (_, k) => {
      const point = [x + radius * Math.cos((TAU * k) / 48), y + radius * Math.sin((TAU * k) / 48)];
      return view.segment([...point, foot], [...point, top]);
    }).filter((ends) => ends.length);
    if (uprights.length < 2) continue;
    const outline = convexHull(uprights.flat());
    const xs = outline.map(([across]) => across);
    const shading = context.createLinearGradient(Math.min(...xs), 0, Math.max(...xs), 0);
    for (const [place, light] of [
      [0, 0.22],
      [0.3, 0.42],
      [1, 0.08],
    ])
      shading.addColorStop(place, faded(theme.muted, 0.82 * light));
    polygon(context, outline, { fill: faded(theme.canvas, 0.75) });
    polygon(context, outline, { fill: shading });
    const end = view.eye[2] > top ? 1 : view.eye[2] < foot ? 0 : null;
    if (end !== null)
      polygon(
        context,
        uprights.map((ends) => ends[end]),
        { stroke: faded(theme.muted, 0.6) },
      );
  }
}
