// Keeps the worker stepping at the pace, and holds the newest frames.

import { Abandoned, Engine } from "./engine.js";
import { History } from "./history.js";

/** @import {Frame} from "../types.js" */

const FRAME_BUDGET_MS = 12;
const MEASURE_EVERY_MS = 60;

export class Player {
  engine = new Engine();
  playing = false;
  pace = 60;
  /** The bird whose rule is shown. @type {number | null} */
  bird = null;
  /** @type {string[]} */
  measures = [];
  /** One for each flock. @type {Frame[]} */
  frames = [];
  /** @type {History[]} */
  histories = [];
  /** The share of the next step that is due. */
  owed = 0;
  /** Whether `frames` answers every command so far. A late frame must not pull a slider back. */
  upToDate = false;
  /** Whether the flock is still on its way to the step at which it opens. */
  behind = false;
  #commands = 0;
  #fetching = false;
  #measuredAt = 0;

  /** @param {(text: string) => void} complain */
  constructor(complain) {
    this.complain = complain;
  }

  /** Call the worker, and show the outcome. @type {Engine["call"]} */
  command(method, ...parts) {
    this.refresh();
    return this.engine.call(method, ...parts);
  }

  refresh() {
    this.#commands++;
    this.upToDate = false;
  }

  /** Give up the step under way, and the flocks with it. */
  replaceEngine() {
    this.engine.abandon();
    this.engine = new Engine();
    this.histories = [];
  }

  /** Call it at each animation frame. @param {number} seconds Since the last. */
  tick(seconds) {
    this.owed = this.playing ? Math.min(this.owed + this.pace * seconds, this.pace / 15 + 1) : 0;
    // Rounding up a little keeps 60 steps a second in time with a display of 60 Hz.
    const steps = Math.floor(this.owed + 0.05);
    if (this.#fetching || (this.upToDate && !this.behind && !steps)) return;
    this.owed -= steps;
    this.#fetching = true;
    this.fetch(steps)
      .catch((error) => {
        if (error instanceof Abandoned) return;
        [this.playing, this.behind, this.upToDate] = [false, false, true];
        this.complain(error.message);
      })
      .finally(() => (this.#fetching = false));
  }

  /** Take at most these steps, and renew `frames`. Return whether the flock is still behind. @param {number} steps */
  async fetch(steps) {
    const [commands, now] = [this.#commands, performance.now()];
    const measuring = !this.upToDate || now - this.#measuredAt > MEASURE_EVERY_MS;
    if (measuring) this.#measuredAt = now;
    const wanted = { bird: this.bird, measures: measuring ? this.measures : [] };
    const { frames, problem, behind } = await this.engine.call("frames", steps, FRAME_BUDGET_MS, wanted);
    this.histories = frames.map((frame, side) => {
      const old = this.histories[side];
      const history = old?.restarts === frame.restarts ? old : new History(frame.restarts);
      history.add(frame);
      return history;
    });
    const answersAll = commands === this.#commands;
    [this.frames, this.behind, this.upToDate] = [frames, behind && answersAll, answersAll];
    if (problem) this.complain(problem);
    return behind;
  }
}
