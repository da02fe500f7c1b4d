// One bird's rule, drawn over the flock. Each arrow has a letter as well as a colour.

import { data } from "../data.js";
import { headingOf, positionOf } from "./camera.js";
import { ARROW, TAU, convexHull, disc, faded, lines, paint, placed, polygon } from "./shapes.js";

/** @import {Rule} from "./rule.js" */
/** @import {Picture} from "./scenery.js" */

const MATHS = '"STIX Two Text", "Times New Roman", serif';

/** @param {Picture} picture @param {Rule} rule @param {number} birdLength */
export function drawRule(picture, rule, birdLength) {
  const { context, view, frame, theme, em } = picture;
  const images = view.images(rule.position);
  if (!images.length) return;
  const [centre, [left, top, right, bottom]] = [images[0], view.drawn];
  const scale = view.scale * centre[2];
  const sight = cone(
    picture,
    centre,
    rule.heading,
    Number(frame.values.view_angle),
    Math.min(rule.radius * scale, 2e4),
  );
  const sights = images.map(([x, y]) => sight.map(([dx, dy]) => [x + dx, y + dy]));
  // Dim all that the bird does not see. Each clip takes one field of view away, though they may overlap.
  context.save();
  for (const outline of sights) {
    lines(context, [outline], {});
    context.rect(left, top, right - left, bottom - top);
    context.clip("evenodd");
  }
  context.fillStyle = faded(theme.canvas, 0.6);
  context.fillRect(left, top, right - left, bottom - top);
  context.restore();
  for (const outline of sights) polygon(context, outline, { stroke: theme.muted, width: em / 10 });
  const ends = rule.offsets.map((offset) => view.along(centre, offset).map((part, k) => centre[k] + part * scale));
  lines(
    context,
    ends.map((end) => [centre, end]),
    { stroke: faded(theme.muted, 0.45) },
  );
  for (const end of ends) disc(context, end, 0.16 * em, { fill: theme.text });
  drawSum(picture, rule, centre, 0.27 * Math.min(right - left, bottom - top));
  const heading = view.along(centre, rule.heading);
  if (rule.air) {
    polygon(context, placed(data.shapes.goose, centre, heading, birdLength / 2), {
      fill: theme.text,
      stroke: theme.text,
      width: em / 7,
    });
    drawAir(picture, rule.air);
  } else {
    const outline = placed(ARROW, centre, heading, Math.max(2 * em, 1.15 * birdLength));
    polygon(context, outline, { fill: theme.text, stroke: theme.canvas, width: em / 7 });
  }
}

/**
 * A ring round the bird that the camera stays on.
 * @param {Picture} picture
 * @param {number} bird
 * @param {number} length
 */
export function drawHighlight({ context, view, frame, theme }, bird, length) {
  const centre = view.locate(positionOf(frame, bird));
  const outline = placed(ARROW, centre, view.along(centre, headingOf(frame, bird)), 1.08 * length * centre[2]);
  disc(context, centre, 0.8 * length * centre[2] + 8, { stroke: theme.text, width: 1.6 });
  polygon(context, outline, { fill: theme.text, stroke: theme.canvas });
}

/**
 * The outline, round the origin, of all directions within an angle round an axis.
 * @param {Picture} picture @param {number[]} centre @param {number[]} axis @param {number} opening @param {number} radius
 */
function cone({ view }, centre, axis, opening, radius) {
  const [x, y, z] = axis.map((part) => part / Math.hypot(...axis));
  const [right, down] = view.along(centre, [x, y, z]);
  if (view.inSpace && opening < Math.PI) {
    const [around, climb] = [Math.atan2(y, x), Math.asin(z)];
    const [level, up] = [
      [-Math.sin(around), Math.cos(around), 0],
      [-z * Math.cos(around), -z * Math.sin(around), Math.cos(climb)],
    ];
    const points = Array.from({ length: 6 * 32 }, (_, k) => {
      const [off, about] = [((opening / 2) * (1 + (k >> 5))) / 6, (TAU * k) / 32];
      const direction = [x, y, z].map(
        (part, i) => part * Math.cos(off) + Math.sin(off) * (level[i] * Math.cos(about) + up[i] * Math.sin(about)),
      );
      return view.along(centre, direction).map((part) => part * radius);
    });
    return convexHull([[0, 0], ...points]);
  }
  // The outline of a ball does not show a blind cone that points toward the eye or away.
  const width = Math.hypot(right, down) >= 0.999 * Math.sin(opening / 2) ? Math.min(opening, TAU) : TAU;
  const angles = Array.from({ length: 97 }, (_, k) => Math.atan2(down, right) + width * (k / 96 - 0.5));
  return [
    ...(width < TAU ? [[0, 0]] : []),
    ...angles.map((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]),
  ];
}

/**
 * The terms as arrows on one scale.
 * @param {Picture} picture
 * @param {Rule} rule
 * @param {number[]} centre
 * @param {number} reach
 */
function drawSum(picture, rule, centre, reach) {
  const { context, view, frame, theme } = picture;
  const [inAlignment, inNoise, inPull, inWish] = theme.curves;
  const blur = rule.vectorial ? Number(frame.values.noise) * rule.n : 0;
  const longest = Math.max(Math.hypot(...rule.alignment), (Math.hypot(...rule.wish) + blur) / 1.4);
  const scale = reach / Math.max(longest, Math.sqrt(longest * rule.n), 0.1);
  /** @type {(from: number[], vector: number[], factor: number) => number[]} */
  const tip = (from, vector, factor) => view.along(centre, vector).map((part, k) => from[k] + part * factor);
  const [alignment, wish] = [tip(centre, rule.alignment, scale), tip(centre, rule.wish, scale)];
  const ink = { fill: faded(inNoise, 0.16), stroke: faded(inNoise, 0.8) };
  if (rule.vectorial) disc(context, wish, blur * scale, ink);
  else if (rule.noiseWidth) {
    const range = cone(
      picture,
      centre,
      rule.wish.some(Boolean) ? rule.wish : rule.heading,
      rule.noiseWidth,
      1.15 * reach,
    );
    polygon(
      context,
      range.map(([x, y]) => [centre[0] + x, centre[1] + y]),
      ink,
    );
  }
  drawArrow(picture, centre, tip(centre, rule.newHeading, 1.3 * reach), theme.text, view.inSpace ? "u′" : "θ′");
  if (rule.vectorial) drawArrow(picture, wish, tip(wish, rule.blur, blur * scale), inNoise, "ξ");
  if (rule.steered) drawArrow(picture, centre, wish, inWish, "D");
  if (rule.pull) drawArrow(picture, alignment, wish, inPull, "ĉ");
  drawArrow(picture, centre, alignment, inAlignment, "A");
}

/**
 * The new heading's is dashed.
 * @param {Picture} picture
 * @param {number[]} tail
 * @param {number[]} tip
 * @param {string} colour
 * @param {string} letter
 */
function drawArrow({ context, theme, em }, tail, tip, colour, letter) {
  const [length, dashed, size] = [Math.hypot(tip[0] - tail[0], tip[1] - tail[1]), letter.endsWith("′"), 0.85 * em];
  if (length < 2) return;
  const [cos, sin, head] = [(tip[0] - tail[0]) / length, (tip[1] - tail[1]) / length, Math.min(size, length)];
  /** @type {(ahead: number, aside?: number) => number[]} */
  const at = (ahead, aside = 0) => [tail[0] + ahead * cos + aside * sin, tail[1] + ahead * sin - aside * cos];
  if (!dashed) lines(context, [[tail, at(length - head / 2)]], { stroke: theme.canvas, width: size / 2.2 });
  context.setLineDash(dashed ? [size * 0.65, size / 3] : []);
  lines(context, [[tail, at(length - head)]], { stroke: colour, width: size / (dashed ? 6 : 4) });
  context.setLineDash([]);
  polygon(context, [tip, at(length - 1.1 * head, 0.42 * head), at(length - 1.1 * head, -0.42 * head)], {
    fill: colour,
  });
  // The wish often lies along the alignment, so their letters go on opposite sides.
  const [x, y] = dashed ? at(length + 1.1 * size) : at(0.62 * length, 1.15 * size * (letter === "D" ? -1 : 1));
  context.font = `${/[θξ]/.test(letter) ? "italic" : "bold"} ${1.6 * size}px ${MATHS}`;
  Object.assign(context, {
    textAlign: "center",
    textBaseline: "middle",
    fillStyle: colour,
    strokeStyle: theme.canvas,
    lineWidth: size / 2.2,
  });
  context.strokeText(letter, x, y);
  context.fillText(letter, x, y);
}

/**
 * A small plot of the upwash to the bird's left and right.
 * @param {Picture} picture
 * @param {(aside: number) => number} air
 */
function drawAir({ context, view, theme, em }, air) {
  const [left, top, right, bottom] = view.drawn;
  const [size, felt, { reach }] = [
    Math.min(0.8 * em, Math.max((bottom - top) / 26, 9), (right - left) / 18),
    air(0),
    data.wake,
  ];
  const [x, y, width] = [left + size / 2, top + size / 2, 17 * size];
  context.beginPath();
  context.roundRect(x, y, width, 8 * size, size / 2);
  paint(context, { fill: faded(theme.window, 0.95), stroke: theme.line });
  Object.assign(context, {
    font: `bold ${size}px system-ui, sans-serif`,
    fillStyle: theme.text,
    textAlign: "left",
    textBaseline: "middle",
  });
  context.fillText(
    Math.abs(felt) < 0.05 ? "Still air" : felt > 0 ? "The air lifts it" : "The air drags it down",
    x + 0.7 * size,
    y + 1.2 * size,
  );
  context.textAlign = "right";
  context.fillText(`${felt < -0.005 ? "−" : "+"}${Math.abs(felt).toFixed(2)}`, x + width - 0.7 * size, y + 1.2 * size);
  const values = Array.from({ length: 121 }, (_, k) => air(reach * (1 - k / 60)));
  const [level, unit] = [y + 4.2 * size, size / Math.max(Math.max(...values) / 1.8, Math.min(...values) / -3.2, 1)];
  [Math.min, Math.max].forEach((part, sign) => {
    const curve = [0, ...values, 0].map((value, k) => [
      x + 0.7 * size + (k * 15.6 * size) / 122,
      level - unit * part(value, 0),
    ]);
    polygon(context, curve, { fill: faded(theme.air[sign], 0.8) });
  });
  const [middle, wing] = [[x + width / 2, level - unit * felt], (15.6 * size) / 4 / reach];
  lines(
    context,
    [
      [
        [middle[0] - wing, middle[1]],
        [middle[0] + wing, middle[1]],
      ],
    ],
    { stroke: theme.text, width: size / 6 },
  );
  disc(context, middle, size / 4, { fill: theme.text });
}
