// The page's end of the worker.

import { data } from "../data.js";

/** @import {Flocks} from "./flocks.js" */

/** What the calls that were waiting for an abandoned worker reject with. */
export class Abandoned extends Error {}

export class Engine {
  #worker = new Worker(URL.createObjectURL(new Blob([data.worker], { type: "text/javascript" })));
  /** @type {{resolve: (result: any) => void, reject: (error: Error) => void}[]} */
  #waiting = [];
  #busySince = Infinity;

  constructor() {
    this.#worker.onmessage = ({ data: { result, error } }) => {
      const call = this.#waiting.shift();
      this.#busySince = this.#waiting.length ? performance.now() : Infinity;
      if (error === undefined) call?.resolve(result);
      else call?.reject(new Error(error));
    };
    this.#worker.onerror = (event) => this.#fail(new Error(event.message || "The browser refused to run it."));
    this.loaded = this.call("load", data.bundle, data.states);
    this.#busySince = Infinity; // Loading is no slow step.
  }

  /** For how many milliseconds the worker has been at one call. */
  get busyFor() {
    return Math.max(performance.now() - this.#busySince, 0);
  }

  /**
   * @template {keyof Flocks} Name
   * @param {Name} method
   * @param {Parameters<Flocks[Name]>} parts
   * @returns {Promise<Awaited<ReturnType<Flocks[Name]>>>}
   */
  call(method, ...parts) {
    return new Promise((resolve, reject) => {
      this.#worker.postMessage([method, ...parts]);
      if (this.#waiting.push({ resolve, reject }) === 1) this.#busySince = performance.now();
    });
  }

  abandon() {
    this.#worker.terminate();
    this.#fail(new Abandoned("The step was given up."));
  }

  /** @param {Error} error */
  #fail(error) {
    for (const call of this.#waiting.splice(0)) call.reject(error);
  }
}
