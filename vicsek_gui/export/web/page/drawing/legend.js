// What the colours mean and how large R is. It stands in the margin, or small in the picture's corner.

import { inFormation, mean } from "./camera.js";
import { cssColour, mostNeighbours } from "./palette.js";
import { ARROW, TAU, disc, faded, lines, placed, polygon } from "./shapes.js";
import { cameraAxes, rotated } from "./view.js";

/** @import {Palette} from "./palette.js" */
/** @import {Picture} from "./scenery.js" */

/** @param {Picture} picture @param {Palette} palette */
export function drawLegend(picture, palette) {
  const { context, view, frame, theme, em } = picture;
  const [left, top, right, bottom] = view.drawn;
  const inMargin = left > 3.6 * em;
  const radius = inMargin ? Math.min(2.4 * em, left / 2 - 0.3 * em) : Math.min(2.2 * em, (right - left) / 14);
  if (!inMargin && Math.min(right - left, bottom - top) < 14 * em) return;
  const centre = inMargin
    ? [left - radius - 0.4 * em, bottom - radius]
    : [left + radius + 0.4 * em, bottom - radius - 0.4 * em];
  Object.assign(context, { font: `${0.75 * em}px system-ui, sans-serif`, textAlign: "center", textBaseline: "middle" });
  if (inFormation(frame)) {
    const tints = [1, 0.5, 0, -0.5, -1].map((air) => faded(theme.air[+(air > 0)], 0.85 * Math.abs(air)));
    drawScale(picture, centre, tints, ["air rises", "air sinks"]);
  } else if (palette.colour === "neighbours") {
    const shades = [0.995, 0.75, 0.5, 0.25, 0].map((share) => cssColour(palette.at(share)));
    drawScale(picture, centre, shades, [`sees ${mostNeighbours(picture.frame)}`, "sees 1"]);
  } else {
    if (!inMargin) disc(context, centre, radius, { fill: faded(theme.window, 0.88) });
    drawWheel(picture, palette, centre, radius);
  }
  const reach = Number(frame.values.radius) * view.scale;
  if (inMargin && !frame.values.nearest && reach && 2 * reach < left - em) {
    const middle = [right + 0.5 * em + Math.max(reach, 1.6 * em), bottom - 1.3 * em - reach];
    disc(context, middle, reach, { fill: faded(theme.muted, 0.1), stroke: theme.muted });
    lines(context, [[middle, [middle[0] + reach, middle[1]]]], { stroke: theme.muted });
    context.fillStyle = theme.muted;
    context.fillText(`R = ${Number(Number(frame.values.radius).toPrecision(3))}`, middle[0], bottom - 0.5 * em);
  }
}

/**
 * A column of colours between two words.
 * @param {Picture} picture
 * @param {number[]} centre
 * @param {string[]} colours
 * @param {string[]} words
 */
function drawScale({ context, theme, em }, [x, y], colours, words) {
  const [middle, top] = [x + 0.3 * em, y - 2.6 * em];
  const gradient = context.createLinearGradient(0, top, 0, top + 2.6 * em);
  colours.forEach((colour, k) => gradient.addColorStop(k / (colours.length - 1), colour));
  context.fillStyle = gradient;
  context.fillRect(middle - 0.4 * em, top, 0.8 * em, 2.6 * em);
  context.fillStyle = theme.muted;
  words.forEach((word, k) => context.fillText(word, middle, top + (k ? 3.2 : -0.6) * em));
}

/**
 * Birds that fly outward, and a needle along the mean heading.
 * @param {Picture} picture
 * @param {Palette} palette
 * @param {number[]} centre
 * @param {number} radius
 */
function drawWheel({ context, view, frame, theme }, palette, centre, radius) {
  // The camera's elevation is clamped, so that both the ring and the poles show.
  const elevation = (view.elevation < 0 ? -1 : 1) * Math.min(Math.max(Math.abs(view.elevation), 0.45), 0.65);
  const axes = view.inSpace ? cameraAxes(view.azimuth, elevation) : view.axes;
  /** @type {(vector: number[], length: number) => number[]} */
  const at = (vector, length) => centre.map((middle, k) => middle + length * radius * rotated(axes, vector)[k]);
  const ring = Array.from({ length: 16 }, (_, k) => [Math.cos((TAU * k) / 16), Math.sin((TAU * k) / 16), 0]);
  [
    ...ring,
    ...(view.inSpace
      ? [
          [0, 0, 1],
          [0, 0, -1],
        ]
      : []),
  ].forEach((heading, k) => {
    const colour = cssColour(palette.at(k / 16, view.inSpace ? heading[2] : undefined));
    polygon(context, placed(ARROW, at(heading, 0.77), rotated(axes, heading), 0.31 * radius), { fill: colour });
  });
  disc(context, centre, radius / 14, { fill: theme.text });
  lines(context, [[centre, at([frame.hx, frame.hy, frame.hz].map(mean), 0.55)]], {
    stroke: theme.text,
    width: radius / 16,
  });
}
