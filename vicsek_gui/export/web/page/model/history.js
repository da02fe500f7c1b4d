// What one flock's charts show of its past.

/** @import {Frame} from "../types.js" */

const MOST_STEPS = 200_000;
const MOST_SAMPLES = 4000;
const FEWEST_SETTLED_STEPS = 40;

export class History {
  /** The order at each step up to `last`. @type {number[]} */
  orders = [];
  last = 0;
  /** The steps at which something was changed. @type {number[]} */
  marks = [];
  /** For each further measure, its steps and values. @type {Record<string, number[][]>} */
  samples = {};
  /** The newest x and y of each curve, and value of each measure. @type {Record<string, number[]>} */
  latest = {};

  /** @param {number} restarts Tells this run from the next. */
  constructor(restarts) {
    this.restarts = restarts;
  }

  get first() {
    return this.last + 1 - this.orders.length;
  }

  /** @param {Frame} frame */
  add(frame) {
    for (const order of frame.orders) this.orders.push(order);
    this.orders[Math.max(this.orders.length - 1, 0)] = frame.order;
    this.last = frame.step;
    if (this.orders.length > MOST_STEPS) this.orders = this.orders.slice(-MOST_STEPS / 2);
    if (frame.marks.length) this.marks = this.marks.concat(frame.marks).slice(-MOST_SAMPLES);
    for (const [name, values] of Object.entries(frame.measures)) {
      this.latest[name] = values;
      if (values.length !== 1) continue;
      const samples = (this.samples[name] ??= []);
      if (samples.push([frame.step, values[0]]) > MOST_SAMPLES) samples.shift();
    }
  }

  /** The mean order over the later half of the steps since the last change. */
  settledOrder() {
    const since = this.last - Math.max(this.marks.at(-1) ?? 0, this.first);
    if (since < FEWEST_SETTLED_STEPS) {
      throw new Error("It is too soon after the last change. Let the flock fly until the chart is level.");
    }
    const orders = this.orders.slice(-Math.ceil(since / 2) - 1).filter(Number.isFinite);
    return orders.reduce((sum, order) => sum + order) / orders.length;
  }
}
