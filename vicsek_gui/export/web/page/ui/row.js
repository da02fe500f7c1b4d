// One control: a list, or a slider with a field to type in.

import { element, numberText, setAttribute } from "./dom.js";

/** @import {Value} from "../flock.js" */
/** @import {Control} from "../types.js" */

const DEGREE = Math.PI / 180;
const AS_BOX = "as box";

/** @param {Control} control @param {Value} value */
export function valueText({ choices, unit }, value) {
  if (choices.length) return choices.find(([each]) => each === value)?.[1] ?? "";
  if (Array.isArray(value)) return String(value.length);
  return value === null ? AS_BOX : numberText(Number(value) / (unit === "°" ? DEGREE : 1)) + unit;
}

/**
 * What was typed, as a number if it is one. The model refuses the rest.
 * @param {Control} control
 * @param {string} text
 */
function typedValue({ unit, integer, stops }, text) {
  if (!text.trim() || text === AS_BOX) return null;
  const bare = text.replace(/\s|°|deg|rad/g, "").replace("−", "-");
  const grouped = /^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare) || (integer && /^[1-9]\d{0,2}(\.\d{3})+$/.test(bare));
  const number = Number(grouped ? bare.replace(integer ? /[,.]/g : /,/g, "") : bare.replace(",", "."));
  if (!bare || !Number.isFinite(number)) return text;
  const value = unit && (/°|deg/.test(text) || (unit === "°" && !text.includes("rad"))) ? number * DEGREE : number;
  const top = stops[stops.length - 1];
  return unit && Math.abs(value - top) < 5e-4 ? top : value; // 3.142 is π.
}

export class Row {
  /** @type {Value | undefined} */
  #value;
  #typing = false;
  #slider = element("input", { type: "range", min: "0" });
  #field = element("input", { type: "text", inputmode: "decimal", autocomplete: "off" });
  #list = element("select");

  /** @param {string} id @param {Control} control @param {(value: Value) => void} edit */
  constructor(id, control, edit) {
    const { title, help, stops, choices } = control;
    const [slider, field, list] = [this.#slider, this.#field, this.#list];
    const parts = choices.length ? [list] : [slider, field];
    this.control = control;
    this.element = element("div", { class: "row", title: help }, element("label", { for: id }, title), ...parts);
    parts[0].id = id;
    parts[0].setAttribute("aria-description", help);
    list.append(...choices.map(([, name]) => element("option", {}, name)));
    list.onchange = () => edit((this.#value = choices[list.selectedIndex][0]));
    slider.max = String(stops.length - 1);
    slider.oninput = () => {
      this.#typing = false;
      this.show(stops[slider.valueAsNumber]);
      edit(stops[slider.valueAsNumber]);
    };
    field.id = `${id}-value`;
    field.setAttribute("aria-label", `${title}, value`);
    field.onfocus = () => field.select();
    field.oninput = () => (this.#typing = true);
    field.onblur = field.onchange = () => {
      if (!this.#typing) return;
      [this.#typing, this.#value] = [false, undefined];
      edit(typedValue(control, field.value));
    };
  }

  /** @param {Value} value */
  show(value) {
    if (value === this.#value || this.#typing) return;
    this.#value = value;
    const { stops, choices } = this.control;
    const text = valueText(this.control, value);
    this.#list.selectedIndex = choices.findIndex(([each]) => each === value);
    const gaps = stops.map((stop) => Math.abs(stop - Number(value)));
    this.#slider.value = String(gaps.indexOf(Math.min(...gaps)));
    this.#slider.style.setProperty("--filled", String(this.#slider.valueAsNumber / (stops.length - 1)));
    setAttribute(this.#slider, "aria-valuetext", text);
    this.#field.value = text;
  }
}
