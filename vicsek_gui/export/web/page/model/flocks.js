// The page's one or two flocks, in the worker. `engine.js` calls these methods by name.

import { loadModel } from "../flock.js";
import { Run } from "./run.js";

/** @import {Bundle, Snapshot, Values} from "../flock.js" */
/** @import {Frame, Scenario, Wanted} from "../types.js" */

const WIND_ARROWS = 140;

export class Flocks {
  /** Both that there can be. Each holds 40 MB, so they are made when first needed, and kept. @type {Run[]} */
  #made = [];
  /** @type {Run[]} */
  #runs = [];
  /** @type {() => Run} */
  #newRun = () => {
    throw new Error("The model is not loaded.");
  };

  /** @param {Bundle} bundle @param {string[]} states */
  async load(bundle, states) {
    const model = await loadModel(bundle);
    this.#newRun = () => new Run(model, states);
  }

  /** @param {Scenario[]} scenarios */
  async open(scenarios) {
    this.#use(scenarios.length);
    for (const [side, run] of this.#runs.entries()) await run.open(scenarios[side]);
  }

  /** Begin a glide with so many flocks. A second one splits off from the first. @param {number} count */
  flyOn(count) {
    const before = this.#runs.length;
    this.#use(count);
    if (count > before) this.#runs[1].copy(this.#runs[0]);
    for (const run of this.#runs) run.forgetStart();
  }

  /** Open where the flocks are now, short of the step that they were flying to. */
  stopCatchingUp() {
    for (const run of this.#runs) run.goal = 0;
  }

  /** @param {string} [seed] */
  async restart(seed) {
    for (const run of this.#runs) await run.restart(seed);
  }

  /**
   * New values for each flock. If either refuses them, neither changes. Return all values of each, before and after.
   * @param {Values[]} values
   */
  change(values) {
    this.#catchUp(Infinity);
    this.#runs.forEach((run, side) => run.flock.check(values[side] ?? {}));
    return this.#runs.map((run, side) => {
      const before = run.flock.values;
      run.change(values[side] ?? {});
      return { before, after: run.flock.values };
    });
  }

  /**
   * Take as many of these steps as fit in some milliseconds, but at least one. Return how many that was.
   * @param {number} steps
   * @param {number} budget
   */
  advance(steps, budget) {
    this.#catchUp(Infinity);
    const started = performance.now();
    let done = 0;
    for (let spent = 0; done < steps && spent < budget; spent = performance.now() - started) {
      const affordable = Math.floor((done * (budget - spent)) / Math.max(spent, 0.1));
      const batch = Math.min(steps - done, Math.max(Math.min(2 * done, affordable), 1));
      for (const run of this.#runs) run.advance(batch);
      done += batch;
    }
    return done;
  }

  /** `advance`, and then all that is shown. @param {number} steps @param {number} budget @param {Wanted} wanted */
  frames(steps, budget, wanted) {
    if (this.#behind) this.#catchUp(4 * budget);
    else this.advance(steps, budget);
    const problem = this.#runs.map((run) => run.problem).find(Boolean) ?? "";
    return { frames: this.#runs.map((run) => frameOf(run, wanted)), problem, behind: this.#behind };
  }

  step() {
    this.#catchUp(Infinity);
    return this.#runs[0].flock.step;
  }

  order() {
    this.#catchUp(Infinity);
    return this.#runs[0].flock.snapshot().order;
  }

  /** @param {number} side */
  fingerprint(side) {
    if (!crypto.subtle) throw new Error("Browsers compute a fingerprint only in a file or over https.");
    this.#catchUp(Infinity);
    return this.#runs[side].flock.fingerprint();
  }

  /** Whether a flock has yet to reach the step at which it opens. */
  get #behind() {
    return this.#runs.some((run) => run.flock.step < run.goal);
  }

  /** @param {number} budget In milliseconds. */
  #catchUp(budget) {
    for (const started = performance.now(); this.#behind && performance.now() - started < budget;) {
      for (const run of this.#runs) run.advance(Number(run.flock.step < run.goal));
    }
  }

  /** @param {number} count */
  #use(count) {
    while (this.#made.length < count) this.#made.push(this.#newRun());
    this.#runs = this.#made.slice(0, count);
  }
}

/** @param {Run} run @param {Wanted} wanted @returns {Frame} */
function frameOf(run, { bird, measures }) {
  const { flock, restarts } = run;
  const [snapshot, values] = [flock.snapshot(), flock.values];
  run.problem = "";
  return {
    ...snapshot,
    ...{ values, restarts, seed: String(flock.seed[0]), applicable: flock.applicable() },
    ...{ orders: run.orders.splice(0), marks: run.marks.splice(0) },
    measures: Object.fromEntries(measures.map((name) => [name, flock.measure(name)])),
    wind: values.wind || values.gusts ? windOf(run, snapshot, values.boundary === "open") : [],
    explanation: bird !== null && bird < snapshot.x.length ? { bird, ...flock.explain(bird) } : null,
  };
}

/**
 * Rows of x, y and the wind there, on a lattice over the box; in open space, round the flock.
 * @param {Run} run
 * @param {Snapshot} snapshot
 * @param {boolean} open
 */
function windOf(run, { x, y, sides }, open) {
  const gap = Math.max(Math.sqrt((sides[0] * sides[1]) / WIND_ARROWS), sides[0] / 40, sides[1] / 40);
  const [xs, ys] = [x, y].map((axis, k) => {
    const count = Math.max(Math.round(sides[k] / gap), 1);
    const pitch = sides[k] / count;
    const first = open ? Math.round(axis.reduce((sum, at) => sum + at) / axis.length / pitch - count) : 0.5;
    return Array.from({ length: open ? 2 * count : count }, (_, index) => (first + index) * pitch);
  });
  const points = xs.flatMap((across) => ys.map((up) => [across, up]));
  const winds = run.flock.wind(points.flat());
  return points.map((point, k) => [...point, winds[2 * k] ?? 0, winds[2 * k + 1] ?? 0]);
}
