// A scenario being played in the worker: a flock, and the timeline that changes it.

import { Flock, unpack } from "../flock.js";

/** @import {Model, Values} from "../flock.js" */
/** @import {Entry, Ramp, Scenario, Start} from "../types.js" */

/** As Python's `round`, which takes a half to the even number. @param {number} x */
const roundToEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));

export class Run {
  /** @type {Scenario} */
  #scenario = { seed: "1", step: 0, timeline: [], start: null, saved: null };
  /** @type {Entry[]} */
  #timeline = [];
  #done = 0;
  /** @type {Record<string, Ramp>} */
  #ramps = {};
  /** What the user has set. The timeline no longer drives it. @type {Set<string>} */
  #overridden = new Set();
  /** The order after each step, until a frame takes them. @type {number[]} */
  orders = [];
  /** Likewise, the steps at which something was changed. @type {number[]} */
  marks = [];
  restarts = 0;
  /** The step at which the scenario opens, which may be yet to reach. */
  goal = 0;
  /** Why the timeline was given up, until a frame takes it. */
  problem = "";

  /** @param {Model} model @param {string[]} states */
  constructor(model, states) {
    this.flock = new Flock(model);
    this.states = states;
  }

  /** @param {Scenario} scenario */
  async open(scenario) {
    const { seed, start, saved } = scenario;
    await this.#start(/** @type {Start} */ (saved ?? start), seed);
    this.#scenario = scenario;
    this.#overridden.clear();
    this.#begin(scenario.timeline, saved?.done ?? 0, { ...saved?.ramps });
    this.goal = scenario.step;
    if (saved) this.orders = saved.orders.map((order) => order ?? NaN);
  }

  /** Start again with the present values, but for those that the timeline drives. @param {string} [seed] */
  async restart(seed = String(this.flock.seed[0])) {
    const { start, timeline } = this.#scenario;
    const specs = this.flock.bundle.parameters;
    const scripted = start ? timeline.flatMap((entry) => Object.keys(this.#stillScripted(entry[2]))) : [];
    // As a change, so that obstacles scale back with the box.
    this.flock.change(Object.fromEntries(scripted.map((name) => [name, start?.values[name] ?? specs[name].default])));
    const values = this.flock.values;
    if (start && start.birds !== null) {
      await this.#start(start, seed);
      this.flock.seed[0] = BigInt(seed);
      this.flock.change(values);
    } else {
      this.flock.start(values, seed);
    }
    this.#begin(start ? timeline : [], 0, {});
  }

  /** From now on a restart keeps the present values, as after a glide. */
  forgetStart() {
    this.#scenario = { ...this.#scenario, start: null };
  }

  /** Become a copy of another run. @param {Run} other */
  copy(other) {
    this.flock.bytes.set(other.flock.bytes);
    this.#scenario = other.#scenario;
    this.#overridden = new Set(other.#overridden);
    this.#begin(other.#timeline, other.#done, { ...other.#ramps });
    this.goal = other.goal;
  }

  /** A bad value throws, and changes nothing. @param {Values} values */
  change(values) {
    if (!Object.keys(values).length) return;
    this.#set(values);
    for (const name of Object.keys(values)) {
      this.#overridden.add(name);
      delete this.#ramps[name];
    }
  }

  /** @param {number} steps */
  advance(steps) {
    const last = this.flock.step + steps;
    while (this.flock.step < last) {
      const { step } = this.flock;
      const next = Object.keys(this.#ramps).length ? step + 1 : (this.#timeline[this.#done]?.[0] ?? last);
      for (const order of this.flock.run(Math.min(next, last) - step)) this.orders.push(order);
      this.#applyDue(true);
    }
  }

  /** @param {Start} start @param {string} seed */
  async #start({ values, birds }, seed) {
    const given = birds === null ? [] : JSON.parse(new TextDecoder().decode(await unpack(this.states[birds])));
    this.flock.start(values, seed, given);
  }

  /** @param {Entry[]} timeline @param {number} done @param {Record<string, Ramp>} ramps */
  #begin(timeline, done, ramps) {
    [this.#timeline, this.#done, this.#ramps] = [timeline, done, ramps];
    this.#applyDue(false);
    [this.orders, this.marks, this.goal] = [[], [], 0];
    this.restarts++;
  }

  /** @param {Values} values */
  #set(values) {
    this.flock.change(values);
    if (this.marks.at(-1) !== this.flock.step) this.marks.push(this.flock.step);
  }

  /** @param {Values} values */
  #stillScripted(values) {
    return Object.fromEntries(Object.entries(values).filter(([name]) => !this.#overridden.has(name)));
  }

  /** @param {boolean} stepped */
  #applyDue(stepped) {
    const { step } = this.flock;
    try {
      if (stepped && Object.keys(this.#ramps).length) this.#set(this.#rampValues(step));
      while (this.#timeline[this.#done]?.[0] <= step) {
        const [, until, listed] = this.#timeline[this.#done++];
        const values = this.#stillScripted(listed);
        for (const [name, target] of Object.entries(values)) {
          const start = Number(this.flock.value(name) ?? this.flock.value("box"));
          if (until === null) delete this.#ramps[name];
          else this.#ramps[name] = { step, until, start, target: Number(target) };
        }
        if (until === null && Object.keys(values).length) this.#set(values);
      }
    } catch (error) {
      [this.#timeline, this.#ramps] = [[], {}];
      this.problem = `The timeline no longer fits, and stops here. ${/** @type {Error} */ (error).message}`;
    }
  }

  /** @param {number} now */
  #rampValues(now) {
    /** @type {Values} */
    const values = {};
    for (const [name, { step, until, start, target }] of Object.entries(this.#ramps)) {
      const value = now >= until ? target : start + (target - start) * ((now - step) / (until - step));
      values[name] = this.flock.bundle.parameters[name].kind === "integer" ? roundToEven(value) : value;
      if (now >= until) delete this.#ramps[name];
    }
    return values;
  }
}
