// Which page is open, what the user has changed on it, and the glides under way.

import { data } from "../data.js";
import { ease, easedLook, easedPan, easedValues } from "./easing.js";
import { Player } from "./player.js";

/** @import {Values} from "../flock.js" */
/** @import {Glide, Look, Page} from "../types.js" */

/** After so many milliseconds a step counts as slow, and turning the page gives it up. */
export const SLOW_MS = 1500;
const STEPS_A_CALL_MS = 100;

const mayPlay = () => !matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Emits "page" when one opens, and "state" when anything changes that the address holds. */
export class Session extends EventTarget {
  number = 0;
  explained = false;
  /** What the user has set: for both flocks, and for the right one alone. @type {Values[]} */
  changed = [{}, {}];
  /** Likewise, what was set on this page, each with its value before. No glide moves these. @type {Values[]} */
  #moved = [{}, {}];
  /** Unless it is the page's own. @type {string | null} */
  seed = null;
  look = data.pages[0].look;
  /** The look that the camera is leaving, and how far it has got. @type {{from: Look, share: number} | null} */
  pan = null;
  /** Whether the flock is the one of the page before, flying on. */
  flewOn = false;
  /** @type {{glide: Glide, start: Values[] | null, elapsed: number}[]} */
  #glides = [];
  /** @type {{from: Look, pace: number, elapsed: number, step: number} | null} */
  #cameraGlide = null;

  /** @param {(text: string) => void} complain */
  constructor(complain) {
    super();
    this.player = new Player(complain);
  }

  /** @returns {Page} */
  get page() {
    return data.pages[this.number];
  }

  /** Open a page. With `flyOn`, one that glides keeps the flock. @param {number} number */
  async open(number, { flyOn = false, explained = false } = {}) {
    const [player, page] = [this.player, data.pages[number]];
    const stuck = player.engine.busyFor > SLOW_MS;
    if (stuck) player.replaceEngine();
    this.flewOn = Boolean(page.glide) && flyOn && !stuck;
    this.#stopCatchingUp();
    if (this.flewOn) this.#advanceGlides(Infinity);
    else [this.changed, this.seed, this.#glides] = [[{}, {}], null, []];
    this.#moved = [{}, {}];
    const calls = this.flewOn ? [] : [player.command("open", page.flocks)];
    const before = this.flewOn ? { look: this.look, pace: player.pace } : data.pages[number - 1];
    [this.number, this.explained, this.look, this.pan, this.#cameraGlide] = [number, false, page.look, null, null];
    [player.pace, player.measures, player.bird] = [page.pace, page.chart, null];
    player.playing = !page.paused && mayPlay();
    if (page.glide) {
      calls.push(player.command("flyOn", page.flocks.length));
      this.#startGlide(page.glide);
      this.#cameraGlide = { from: before.look, pace: before.pace, elapsed: 0, step: player.frames[0]?.step ?? 0 };
      this.#advanceCamera(0);
    }
    this.#emit("page", "state");
    if (explained) this.explain();
    await Promise.all(calls);
  }

  /** Show the explanation, and glide to its values. */
  explain() {
    const { then, playsOnExplain } = this.page;
    this.explained = true;
    if (then) {
      this.#advanceGlides(Infinity);
      this.#startGlide(then);
    }
    if (playsOnExplain && mayPlay()) this.player.playing = true; // A clicker has no Play.
    this.#emit("state");
  }

  /** The question is about the flock as it was, so a page with `then` opens anew. */
  async backToQuestion() {
    if (this.page.then) return this.open(this.number);
    this.explained = false;
    this.#emit("state");
  }

  /** As a control does. A right flock keeps what it differs in. @param {Values} values */
  async change(values, { rightOnly = false } = {}) {
    if (!Object.keys(values).length) return;
    const shared = Object.entries(values).filter(([name]) => !this.page.differs.includes(name));
    const side = Number(rightOnly);
    const [changed, moved] = [this.changed[side], this.#moved[side]];
    this.#stopCatchingUp();
    const both = rightOnly ? [{}, values] : [values, Object.fromEntries(shared)];
    const { before, after } = (await this.player.command("change", both))[side];
    for (const [name, value] of Object.entries(values)) {
      if (data.bundle.parameters[name].kind === "point") continue; // The pointer's do not last.
      changed[name] = value;
      if (!(name in moved)) moved[name] = before[name];
      if (moved[name] === value) delete moved[name]; // It was put back.
    }
    if ("obstacles" in changed) changed.obstacles = after.obstacles; // They scale with the box.
    this.#emit("state");
  }

  /** @param {string} [seed] */
  async restart(seed) {
    this.seed = seed ?? this.seed;
    this.#emit("state");
    await this.player.command("restart", seed);
  }

  /** Take exactly these steps. @param {number} steps */
  async run(steps) {
    if (!Number.isSafeInteger(steps) || steps < 0) throw new Error(`steps must be 0 or more, not ${steps}.`);
    for (let left = steps; left > 0;) left -= await this.player.command("advance", left, STEPS_A_CALL_MS);
  }

  /** Set part of the look by hand, which ends the camera's glide. @param {Partial<Look>} values */
  changeLook(values) {
    this.look = { ...this.look, ...values };
    [this.#cameraGlide, this.pan] = [null, null];
  }

  /** Call it at each animation frame. @param {number} seconds Since the last. */
  tick(seconds) {
    this.#advanceGlides(seconds);
    if (!this.player.behind) this.#advanceCamera(seconds);
    this.player.tick(seconds);
  }

  /** Whoever acts on a flock that is still flying to its step does not want to wait for that. */
  #stopCatchingUp() {
    if (this.player.behind) this.player.command("stopCatchingUp").catch(() => {});
    this.player.behind = false;
  }

  /** @param {Glide} glide */
  #startGlide(glide) {
    glide.values.forEach((values, side) => {
      for (const name of Object.keys(values)) if (!this.#isMoved(name, side)) delete this.changed[side][name];
    });
    this.#glides.push({ glide, start: null, elapsed: 0 });
  }

  /** @param {string} name @param {number} side */
  #isMoved(name, side) {
    return name in this.#moved[this.page.differs.includes(name) ? side : 0];
  }

  /** @param {number} seconds */
  #advanceGlides(seconds) {
    const { player } = this;
    for (const each of this.#glides) {
      each.elapsed += each.start || seconds === Infinity ? seconds : 0;
      const share = each.elapsed / each.glide.seconds;
      // Wait for the frame that shows where the glide starts from, and never get ahead of the worker.
      if (share < 1 && (!player.upToDate || player.behind)) continue;
      const start = (each.start ??= player.frames.map((frame) => frame.values));
      const values = each.glide.values.map((all, side) => {
        const untouched = Object.entries(all).filter(([name]) => !this.#isMoved(name, side));
        return easedValues(start[side], Object.fromEntries(untouched), each.glide.eased[side], share);
      });
      player.command("change", values).catch((error) => {
        each.elapsed = Infinity;
        this.#glides = this.#glides.filter((other) => other !== each);
        player.complain(error.message);
      });
    }
    this.#glides = this.#glides.filter((each) => each.elapsed < each.glide.seconds);
  }

  /** @param {number} seconds */
  #advanceCamera(seconds) {
    if (!this.#cameraGlide) return;
    const { from, pace, step } = this.#cameraGlide;
    const share = (this.#cameraGlide.elapsed += seconds) / this.page.seconds;
    this.look = easedLook(from, this.page.look, share, step);
    this.pan = { from, share: easedPan(from, this.page.look, share) };
    this.player.pace = pace + (this.page.pace - pace) * ease(share);
    if (share >= 1) this.changeLook({});
  }

  /** @param {string[]} names */
  #emit(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
  }
}
