// The pointer as a predator, a spoon or a builder of obstacles. What it does is a change of parameters.

import { byId, setAttribute } from "./dom.js";
import { complain, notify } from "./notice.js";

/** @import {Scene} from "../drawing/scene.js" */
/** @import {Session} from "../model/session.js" */

const TOOLS = ["look", "predator", "obstacle", "stir"];
/** @type {Record<string, string>} */
const HELD_POINTS = { predator: "pointer_predator", stir: "stir" };
const NEW_RADIUS_PIXELS = 30;

export class Tools {
  chosen = "look";
  /** @type {{others: number[][], disc: number[], grip: number[] | null, moved: boolean} | null} */
  #held = null;

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    for (const tool of TOOLS) {
      byId(`${tool}-tool`).onclick = () => {
        this.choose(tool);
        notify(byId(`${tool}-tool`).title);
      };
    }
    session.addEventListener("page", () => this.choose("look"));
  }

  /** @param {string} tool */
  choose(tool) {
    this.chosen = tool;
    for (const each of TOOLS) setAttribute(byId(`${each}-tool`), "aria-pressed", String(each === tool));
    byId("stage").dataset.tool = tool;
  }

  /** A point of the screen is no place in space, so there the pointer only turns and picks. @param {boolean} inSpace */
  setInSpace(inSpace) {
    for (const tool of TOOLS.slice(1)) byId(`${tool}-tool`).toggleAttribute("disabled", inSpace);
    if (inSpace && this.chosen !== "look") this.choose("look");
  }

  /** @param {Scene} scene @param {number[]} pixel */
  press({ view, frame }, pixel) {
    if (!view || !frame) return;
    const point = view.toModel(pixel);
    if (this.chosen in HELD_POINTS) return this.#set(HELD_POINTS[this.chosen], point);
    const others = [.../** @type {number[][]} */ (frame.values.obstacles)];
    const index = others.map((disc) => Math.hypot(...view.between(point, disc)) <= disc[2]).lastIndexOf(true);
    if (index >= 0) {
      const [disc] = others.splice(index, 1);
      this.#held = { others, disc, grip: view.between(point, disc), moved: false };
    } else {
      const disc = [...point, Math.min(NEW_RADIUS_PIXELS / view.scale, Math.min(...view.sides) / 8)];
      this.#held = { others, disc, grip: null, moved: false };
      this.#set("obstacles", [...others, disc]);
    }
  }

  /** Move the held point or an old obstacle, or size a new one. @param {Scene} scene @param {number[]} pixel */
  drag({ view }, pixel) {
    if (!view) return;
    const point = view.toModel(pixel);
    if (this.chosen in HELD_POINTS) return this.#set(HELD_POINTS[this.chosen], point);
    if (!this.#held) return;
    const { others, disc, grip } = this.#held;
    const radius = Math.min(
      Math.max(Math.hypot(...view.between(point, disc)), 4 / view.scale),
      Math.min(...view.sides) / 3,
    );
    const centre = grip ? view.inBox([point[0] + grip[0], point[1] + grip[1]]) : disc;
    this.#held.moved = true;
    this.#set("obstacles", [...others, [centre[0], centre[1], grip ? disc[2] : radius]]);
  }

  /** A tap on an obstacle removes it. */
  release() {
    if (this.chosen in HELD_POINTS) this.#set(HELD_POINTS[this.chosen], []);
    else if (this.#held?.grip && !this.#held.moved) this.#set("obstacles", this.#held.others);
    this.#held = null;
  }

  /** @param {string} name @param {number[] | number[][]} value */
  #set(name, value) {
    // Six digits keep the address short.
    const rounded = JSON.parse(JSON.stringify(value, (_, x) => (typeof x === "number" ? Number(x.toPrecision(6)) : x)));
    this.session.change({ [name]: rounded }).catch(complain);
  }
}
