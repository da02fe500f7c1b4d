// All that is in the picture besides the flock: ground, wind, obstacles, predators and the stir.

import { data } from "../data.js";
import { TAU, disc, faded, lines, placed, polygon } from "./shapes.js";

/** @import {Frame, Theme} from "../types.js" */
/** @import {View} from "./view.js" */
/** @typedef {{context: CanvasRenderingContext2D, view: View, frame: Frame, theme: Theme, em: number}} Picture */

const MOST_FEAR_RINGS = 11;
const DUSK_HAWK = "#140d1c";

/** The border of a box in the plane: solid for walls, and a hairline if it is periodic. @param {Picture} picture */
export function drawEdge({ context, view, theme }) {
  if (view.inSpace || view.boundary === "open") return;
  const [left, top, right, bottom] = view.drawn;
  [context.lineWidth, context.strokeStyle] = view.periodic ? [1, theme.line] : [3, theme.muted];
  const out = context.lineWidth / 2;
  context.strokeRect(left - out, top - out, right - left + 2 * out, bottom - top + 2 * out);
}

/** Dots that are fixed to the ground, without which a followed flock would seem to hover. @param {Picture} picture */
export function drawGround({ context, view, theme }) {
  const [xs, ys] = view.sides.map((side, k) => {
    const gap = (side * view.scale) / 2 ** Math.round(Math.log2((side * view.scale) / 80));
    const through = view.centre[k] + (k ? 1 : -1) * view.target[k] * view.scale - view.drawn[k];
    const first = view.drawn[k] + through - gap * Math.floor(through / gap);
    return Array.from({ length: Math.ceil((view.drawn[k + 2] - first) / gap) }, (_, index) => first + index * gap);
  });
  context.fillStyle = theme.line;
  for (const x of xs) for (const y of ys) context.fillRect(x - 1, y - 1, 2, 2);
}

/** Open arrows, whose length is the wind's speed there. In space they lie on the floor. @param {Picture} picture */
export function drawWind({ context, view, frame, theme }) {
  const { wind, values, sides } = frame;
  const gap = Math.min(Math.sqrt((sides[0] * sides[1]) / 140) * view.scale, 120);
  const strong = Number(values.wind) + 1.3 * Number(values.gusts);
  const strokes = wind.flatMap(([x, y, ...there]) => {
    const offset = view.between(view.target, [x, y]);
    if (view.inSpace) offset[2] = view.boundary === "open" ? -sides[2] / 2 : view.corner[2];
    const [left, top, magnification] = view.project(offset);
    const clipped = there.map((part) => Math.min(Math.max(part / strong, -1.5), 1.5));
    const [dx, dy] = view.along([left, top], clipped).map((part) => part * gap * magnification);
    /** @type {(ahead: number, aside: number) => number[]} */
    const at = (ahead, aside) => [left + dx * ahead - dy * aside, top + dy * ahead + dx * aside];
    return [
      [at(-0.32, 0), at(0.32, 0)],
      [at(0.2, 0.07), at(0.32, 0), at(0.2, -0.07)],
    ];
  });
  lines(context, strokes, { stroke: faded(theme.muted, 0.5), width: 1.2 });
}

/** @param {Picture} picture */
export function drawObstacles({ context, view, frame, theme }) {
  for (const [x, y, radius] of /** @type {number[][]} */ (frame.values.obstacles)) {
    for (const centre of view.images([x, y])) {
      disc(context, centre, Math.max(radius * view.scale - 0.75, 1), {
        fill: theme.line,
        stroke: theme.muted,
        width: 1.5,
      });
    }
  }
}

/**
 * Hawks, each in the ring within which birds flee it.
 * @param {Picture} picture
 * @param {number} birdLength
 * @param {boolean} dusk
 */
export function drawPredators({ context, view, frame, theme }, birdLength, dusk) {
  const pointer = /** @type {number[]} */ (frame.values.pointer_predator);
  const hawks = [...frame.predators, ...(pointer.length ? [[...pointer, 0, 0, 1, 0]] : [])];
  const length = Math.min(Math.max(1.9 * birdLength, dusk ? 12 : 24), 130);
  hawks.forEach((hawk, k) => {
    const colour = k < frame.predators.length ? theme.warning : theme.accent;
    for (const centre of view.images(hawk)) {
      const fear = Number(frame.values.fear_radius) * view.scale * centre[2];
      if (hawks.length <= MOST_FEAR_RINGS && !dusk && fear < (view.drawn[2] - view.drawn[0]) / 2) {
        disc(context, centre, fear, { fill: faded(colour, 0.06), stroke: faded(colour, 0.45) });
      }
      const outline = placed(data.shapes.hawk, centre, view.along(centre, hawk.slice(3)), length * centre[2]);
      polygon(context, outline, dusk ? { fill: DUSK_HAWK } : { fill: theme.text, stroke: colour, width: 1.5 });
    }
  });
}

/** Three arms that turn anticlockwise, out to the edge of the whirl. @param {Picture} picture */
export function drawStir({ context, view, frame, theme }) {
  const [point, radius] = [/** @type {number[]} */ (frame.values.stir), frame.stirRadius * view.scale];
  for (const [x, y] of point.length ? view.images(point) : []) {
    disc(context, [x, y], radius, { fill: faded(theme.accent, 0.07), stroke: faded(theme.accent, 0.5) });
    const arms = [0, 1, 2].map((arm) =>
      Array.from({ length: 23 }, (_, k) => {
        const along = 0.12 + 0.04 * k;
        const angle = (arm * TAU) / 3 + frame.step * 0.08 - 2.6 * along;
        return [x + radius * along * Math.cos(angle), y - radius * along * Math.sin(angle)];
      }),
    );
    lines(context, arms, { stroke: faded(theme.accent, 0.8), width: 2 });
  }
}
