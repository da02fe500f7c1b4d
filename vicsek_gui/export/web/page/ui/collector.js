// A phase diagram that students measure themselves, point by point.

import { data } from "../data.js";
import { byId, element, numberText, setAttribute, setText, show } from "./dom.js";
import { complain, notify } from "./notice.js";
import { Plot } from "./plot.js";
import { valueText } from "./row.js";

/** @import {Session} from "../model/session.js" */
/** @import {Theme} from "../types.js" */

export class Collector {
  #plot = new Plot(byId("collected"));
  /** For each page, rows of a value and the order. @type {number[][][]} */
  #all = data.pages.map(() => []);

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    byId("add-point").onclick = () => this.#edit(() => this.#points.push([this.#value, this.#settledOrder]));
    byId("undo-point").onclick = () => this.#edit(() => this.#points.pop());
    byId("save-points").onclick = () => this.#save();
    session.addEventListener("page", () => this.#describe());
  }

  /** @param {Theme} theme */
  draw(theme) {
    if (!this.#name) return;
    const { scale, stops } = data.controls[this.#name];
    const place = scale === "log" ? Math.log10 : Number;
    const xs = [this.#value, ...this.#points.map(([value]) => value)].map((value) => place(value));
    const [least, most] = [Math.min(...xs), Math.max(...xs)];
    // A fine slider does all its work near zero.
    const usual = stops[stops.length - 1] / (scale === "fine" ? 5 : 1);
    if (scale === "log") {
      this.#plot.begin(theme, [Math.floor(least - 0.01), Math.ceil(most + 0.01)], [0, 1], (x) => numberText(10 ** x));
    } else {
      this.#plot.begin(theme, [Math.min(least, stops[0]), Math.max(most, usual)], [0, 1]);
    }
    this.#plot.line(
      [
        [xs[0], -1],
        [xs[0], 2],
      ],
      theme.accent,
      { width: 0, dashed: true },
    );
    this.#points.forEach(([, order], k) => this.#plot.marker([xs[k + 1], order], theme.curves[1]));
    this.#plot.end();
  }

  get #name() {
    return this.session.page.collect ?? "";
  }

  get #points() {
    return this.#all[this.session.number];
  }

  get #value() {
    const { values } = this.session.player.frames[0];
    return Number(values[this.#name] ?? values.box);
  }

  get #settledOrder() {
    return this.session.player.histories[0].settledOrder();
  }

  /** @param {() => void} change */
  #edit(change) {
    try {
      change();
      notify("");
    } catch (error) {
      complain(error);
    }
    this.#describe();
    this.session.player.refresh();
  }

  #describe() {
    show(byId("collector"), this.#name);
    if (!this.#name) return;
    const control = data.controls[this.#name];
    const texts = this.#points.map(
      ([x, order]) => `${control.title} = ${valueText(control, x)}: order ${order.toFixed(2)}`,
    );
    setText(
      byId("collected-title"),
      texts.at(-1) ?? `Order against ${control.title[0].toLowerCase()}${control.title.slice(1)}`,
    );
    setAttribute(byId("collected"), "aria-label", `Your measurements. ${texts.join("; ")}`);
    for (const id of ["undo-point", "save-points"]) setAttribute(byId(id), "aria-disabled", String(!texts.length));
  }

  #save() {
    if (!this.#points.length) return;
    const text = [[this.#name, "order"], ...this.#points].map((row) => `${row.join(",")}\r\n`).join("");
    const href = URL.createObjectURL(new Blob([text], { type: "text/csv" }));
    element("a", { href, download: `order-against-${this.#name}.csv` }).click();
  }
}
