// The controls: a lesson page's own; or the seven, with the further rules and the look folded below.

import { data } from "../data.js";
import { checkedSeed } from "./address.js";
import { byId, element, show } from "./dom.js";
import { complain } from "./notice.js";
import { Row } from "./row.js";

/** @import {Value} from "../flock.js" */
/** @import {Session} from "../model/session.js" */

/** @param {string} name */
const hasRow = (name) => data.controls[name]?.stops.length || data.controls[name]?.choices.length;

export class Panel {
  /** @type {{name: string, side: number, row: Row}[]} */
  #rows = [];
  #looks = Object.entries(data.lookControls).map(([name, control]) => ({
    name,
    row: new Row(`look-${name}`, control, (value) => this.#editLook(name, value)),
  }));
  #seed = element("input", { id: "seed", type: "text", inputmode: "numeric", autocomplete: "off" });

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    this.#seed.onchange = async () => {
      try {
        await session.restart(checkedSeed(this.#seed.value.trim()));
      } catch (error) {
        complain(error);
      }
    };
    session.addEventListener("page", () => this.#build());
  }

  update() {
    const { player, look, page } = this.session;
    const { colour, arrow_size, trails } = look;
    for (const { name, row } of this.#looks) row.show({ colour, arrow_size, trails, pace: player.pace }[name] ?? null);
    if (!player.upToDate) return;
    for (const { name, side, row } of this.#rows) {
      const frame = player.frames[side];
      row.show(frame.values[name]);
      const applies = player.frames.some((each) => each.applicable.includes(name));
      show(row.element, applies || (data.lesson && page.controls.length === 1));
    }
    const { seed } = player.frames[0];
    if (document.activeElement !== this.#seed && this.#seed.value !== seed) this.#seed.value = seed;
  }

  #build() {
    const { controls, differs } = this.session.page;
    /** @type {(title: string, rows: HTMLElement[]) => HTMLElement} */
    const fold = (title, rows) => element("details", {}, element("summary", {}, title), ...rows);
    this.#rows = [];
    byId("controls").replaceChildren(...this.#newRows(controls, 0));
    const seed = element("div", { class: "row" }, element("label", { for: "seed" }, "Seed"), this.#seed);
    const look = fold("Look and pace", [...this.#looks.map(({ row }) => row.element), seed]);
    if (data.lesson) return byId("folds").replaceChildren(look);
    if (differs.some(hasRow)) {
      const legend = element("legend", {}, "The right flock differs in");
      byId("controls").append(element("fieldset", { class: "card" }, legend, ...this.#newRows(differs, 1)));
    }
    const names = Object.keys(data.controls);
    const groups = [...new Set(names.map((name) => data.controls[name].group))].filter(Boolean);
    /** @type {(group: string) => string[]} */
    const members = (group) => names.filter((name) => data.controls[name].group === group);
    byId("folds").replaceChildren(...groups.map((group) => fold(group, this.#newRows(members(group), 0))), look);
  }

  /** @param {string[]} names @param {number} side */
  #newRows(names, side) {
    return names.filter(hasRow).map((name) => {
      const row = new Row(`${side ? "right" : "set"}-${name}`, data.controls[name], (value) =>
        this.session.change({ [name]: value }, { rightOnly: side > 0 }).catch(complain),
      );
      this.#rows.push({ name, side, row });
      return row.element;
    });
  }

  /** @param {string} name @param {Value} value */
  #editLook(name, value) {
    const { stops, title, integer } = data.lookControls[name];
    const [low, high] = [stops[0], stops[stops.length - 1]];
    const fits = typeof value === "number" && value >= low && value <= high && (!integer || value % 1 === 0);
    if (stops.length && !fits) complain(`${title} must be a ${integer ? "whole " : ""}number from ${low} to ${high}.`);
    else if (name !== "pace") this.session.changeLook({ [name]: value });
    else {
      this.session.changeLook({});
      this.session.player.pace = Number(value);
    }
    this.session.player.refresh();
  }
}
