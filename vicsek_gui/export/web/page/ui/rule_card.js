// The equation of the next step, and the followed bird's own numbers in it.

import { data } from "../data.js";
import { angleBetween, ruleOf } from "../drawing/rule.js";
import { byId, setText, show } from "./dom.js";

/** @import {Frame} from "../types.js" */

/** @param {number} radians */
const inDegrees = (radians) => (radians * 180) / Math.PI;

/** @param {number} value @param {number} digits */
const signed = (value, digits) => `${value < 0 ? "−" : "+"}${Math.abs(value).toFixed(digits)}`;

/** Its angle from x, and in space how steeply it climbs or dives. @param {number[]} vector */
function direction([x, y, z]) {
  if (!x && !y && !z) return "none";
  const around = `${(((Math.round(10 * inDegrees(Math.atan2(y, x))) + 3600) % 3600) / 10).toFixed(1)}°`;
  const climb = inDegrees(Math.atan2(z, Math.hypot(x, y)));
  return z === undefined ? around : `${around} ${climb < 0 ? "↓" : "↑"}${Math.abs(climb).toFixed(1)}°`;
}

let shown = "";

/** @param {Frame[]} frames @param {number} side */
export function showRuleCard(frames, side) {
  const frame = frames[side] ?? frames[0];
  const rule = ruleOf(frame);
  show(byId("rule"), rule);
  if (!rule) return;
  const { values } = frame;
  const { heading, alignment, wish, afterNoise } = rule;
  const flat = heading.length === 2;
  const own = flat ? "<i>θ</i>" : "<b>u</b>";
  const wanted = wish.some(Boolean) ? wish : heading;
  const turn = inDegrees(angleBetween(wanted, afterNoise));
  const left = wanted[0] * afterNoise[1] >= wanted[1] * afterNoise[0];
  const xi = flat && values.noise_type !== "gaussian" ? "<i>η ξ</i>" : "<i>ξ</i>";
  const [delay, inertia] = [Number(values.delay), Number(values.inertia)];
  const seen = alignment.map((part, k) => part - heading[k]);
  const rows = [
    ["", own, "heading", direction(heading)],
    ["", "<i>n</i>", "birds in sight", rule.n],
    delay && ["", "<b>S</b>", `seen ${delay} step${delay > 1 ? "s" : ""} ago`, direction(seen)],
    ["curve0", "<b>A</b>", delay ? "with its own" : "their mean", direction(alignment)],
    rule.pull && ["curve2", "<b>ĉ</b>", "their centre", direction(rule.pull)],
    rule.air && [
      "",
      "",
      rule.upwash > 0 ? "air rises" : rule.upwash ? "air sinks" : "still air",
      signed(rule.upwash, 2),
    ],
    rule.steered && ["curve3", "<b>D</b>", "wish", direction(wish)],
    values.noise_type === "hybrid" && ["", "<i>α</i>", "off the mean", `${rule.offMean.toFixed(2)} rad`],
    rule.vectorial
      ? ["curve1", "<i>ξ</i>", "noise toward", direction(rule.blur)]
      : ["curve1", xi, "noise", `${flat ? signed(left || turn < 0.05 ? turn : -turn, 1) : turn.toFixed(1)}°`],
    inertia && ["", `${own}₋`, "a step ago", direction(rule.lastHeading)],
    inertia && ["", "<b>c</b>", "same turn again", direction(rule.sameTurn)],
    ["result", `${own}′`, "new heading", direction(rule.newHeading)],
  ];
  const { dependsOn, switches } = data.rule;
  const key = [...dependsOn.map((name) => values[name]), ...switches.map((name) => +!!values[name]), +rule.further];
  const cells = rows.map((row) =>
    row ? `<tr class="${row[0]}"><td class="maths">${row[1]}<th scope="row">${row[2]}<td>${row[3]}` : "",
  );
  const lines = data.rule.equations[key.join()].map((index) => data.rule.lines[index]);
  const html = `<p class="maths">${lines.join("<br>")}</p><table>${cells.join("")}</table>`;
  if (html !== shown) byId("rule-body").innerHTML = shown = html; // It holds no text of the user's.
  const which = frames.length > 1 ? `, ${frame === frames[0] ? "left" : "right"}` : "";
  setText(byId("rule-title"), `The next step of bird ${rule.bird}${which}`);
}
