// The order and further measures against time, and a curve such as the density profile.

import { data } from "../data.js";
import { byId, element, numberText, setAttribute, setText, show } from "./dom.js";
import { Plot, roundUp } from "./plot.js";

/** @import {Session} from "../model/session.js" */
/** @import {Theme} from "../types.js" */

const MOST_POINTS = 400;

export class Charts {
  #time = new Plot(byId("chart"));
  #curve = new Plot(byId("curve"));
  /** The scales only grow, so that they do not flicker. @type {Record<string, number>} */
  #tops = {};
  /** @type {Record<string, HTMLElement[]>} */
  #readouts = {};

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    session.addEventListener("page", () => this.#build());
  }

  /** @param {Theme} theme */
  draw(theme) {
    const { frames, histories, pace } = this.session.player;
    const plot = this.#time;
    const span = roundUp(Math.min(Math.max(15 * pace, 200), 20_000));
    const first = Math.max(histories[0].first, Math.ceil(histories[0].last - 0.92 * span));
    const measures = this.session.page.chart.filter((name) => name in data.measures);
    const lines = measures.map((name) => this.#scaled(name, first));
    const negative = lines.flat(2).some(([, y]) => y < -0.05);
    plot.begin(theme, [first, first + span], [negative ? -0.5 : 0, 1]);
    histories[0].marks.forEach((step, k, marks) => {
      // A drag makes a change at every step. Only its start is marked.
      if (step >= first && !(step - marks[k - 1] < span / 50))
        plot.line(
          [
            [step, -1],
            [step, 2],
          ],
          theme.line,
          { width: 0 },
        );
    });
    const { sides, x } = frames[0];
    const chance = data.chanceOrders[sides.length] / Math.sqrt(x.length);
    plot.line(
      [
        [first, chance],
        [first + span, chance],
      ],
      theme.muted,
      { width: 0, dashed: true },
    );
    lines.forEach((both, k) =>
      both.forEach((line, side) => plot.line(line, theme.curves[2 + k], { dashed: side > 0 })),
    );
    // Multiples of a power of two: a chart that scrolls then keeps its points, and does not shimmer.
    const stride = 2 ** Math.ceil(Math.log2(Math.max(span / MOST_POINTS, 1)));
    histories.forEach((history, side) => {
      const points = [];
      const now = [history.last, frames[side].order];
      for (let step = Math.ceil(first / stride) * stride; step < history.last; step += stride) {
        points.push([step, history.orders[step - history.first] ?? NaN]);
      }
      plot.line([...points, now], theme.curves[side]);
      plot.marker(now, theme.curves[side], side > 0);
    });
    plot.end();
    this.#write(measures);
    const curve = this.session.page.chart.find((name) => name in data.curves);
    if (curve) this.#drawCurve(curve, theme);
  }

  #build() {
    const { chart, flocks } = this.session.page;
    [this.#tops, this.#readouts] = [{}, {}];
    const readouts = ["order", ...chart.filter((name) => name in data.measures)].map((name, k) => {
      const label = element("span", k ? { class: `curve${k + 1}` } : {}, data.measures[name].label);
      const values = flocks.map((_, side) =>
        element("b", { id: `${name}-${side}`, class: `curve${k ? k + 1 : side}` }),
      );
      this.#readouts[name] = [label, ...values];
      return element("span", {}, label, ...values);
    });
    byId("readouts").replaceChildren(...readouts);
    const curve = data.curves[chart.find((name) => name in data.curves) ?? ""];
    show(byId("curve-pane"), curve);
    if (curve) setText(byId("curve-title"), `${curve.axes[1]} against ${curve.axes[0].toLowerCase()}`);
  }

  /** For each flock, a measure's points as shares of its scale. @param {string} name @param {number} first */
  #scaled(name, first) {
    const all = this.session.player.histories.map(
      ({ samples }) => samples[name]?.filter(([step]) => step >= first) ?? [],
    );
    const largest = all.flat().reduce((most, [, value]) => Math.max(most, Math.abs(value) || 0), this.#tops[name] ?? 1);
    const top = (this.#tops[name] = data.measures[name].share ? 1 : roundUp(largest));
    return all.map((samples) => samples.map(([step, value]) => [step, value / top]));
  }

  /** @param {string[]} measures */
  #write(measures) {
    const { frames, histories } = this.session.player;
    for (const name of ["order", ...measures]) {
      const [label, ...values] = this.#readouts[name];
      const { label: text, share } = data.measures[name];
      setText(label, share ? text : `${text} (0–${this.#tops[name]})`);
      values.forEach((node, side) => {
        const value = name === "order" ? frames[side].order : histories[side].latest[name]?.[0];
        setText(node, value?.toFixed(2).replace("-", "−") ?? "…");
      });
    }
    setText(byId("steps"), `step ${numberText(frames[0].step)}`);
  }

  /** @param {string} name @param {Theme} theme */
  #drawCurve(name, theme) {
    const curves = this.session.player.histories.map(({ latest }) => {
      const numbers = latest[name] ?? [];
      return numbers.slice(0, numbers.length / 2).map((x, k) => [x, numbers[numbers.length / 2 + k]]);
    });
    if (!curves[0].length) return;
    const [xs, ys] = [0, 1].map((axis) => curves.flat().map((point) => point[axis] || 0));
    const top = (this.#tops[name] = roundUp(Math.max(...ys, this.#tops[name] ?? 1e-9)));
    this.#curve.begin(theme, [Math.min(...xs), Math.max(...xs)], [0, top]);
    curves.forEach((points, side) => this.#curve.line(points, theme.curves[side]));
    this.#curve.end();
    setAttribute(
      byId("curve"),
      "aria-label",
      `${data.curves[name].label}, with a peak of ${Math.max(...ys).toPrecision(2)}`,
    );
  }
}
