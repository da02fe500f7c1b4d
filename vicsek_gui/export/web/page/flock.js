// One flock, flown by the WebAssembly of `wasm/bundle.py`. This file only moves values in and out.

/**
 * @typedef {number | string | null | number[] | number[][]} Value
 * @typedef {Record<string, Value>} Values
 * @typedef {{kind: string, choices: string[], optional: boolean, default: Value, slot: number,
 *   limits: number[], allowed: string}} Spec
 * @typedef {{code: string, modules: [string, number][], stack: number, size: number, words: number[],
 *   arrays: Record<string, number[]>, most: {birds: number, steps: number, points: number},
 *   conflicts: string[], parameters: Record<string, Spec>}} Bundle
 * @typedef {{bundle: Bundle, modules: [string, WebAssembly.Module][]}} Model
 * @typedef {{step: number, order: number, stirRadius: number, sides: number[], predators: number[][],
 *   x: Float32Array, y: Float32Array, z: Float32Array, hx: Float32Array, hy: Float32Array,
 *   hz: Float32Array, sizes: Float32Array, neighbours: Float32Array}} Snapshot
 */

/** @param {string} text */
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/** The bytes of text that is gzip in base64. @param {string} text */
export function unpack(text) {
  // No Blob, here or below: in a page on a disk, WebKit's workers cannot read one.
  const packed = new ReadableStream({ start: (stream) => (stream.enqueue(fromBase64(text)), stream.close()) });
  return new Response(packed.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

/**
 * Compile the modules once, for any number of flocks.
 * @param {Bundle} bundle
 * @returns {Promise<Model>}
 */
export async function loadModel(bundle) {
  const code = await unpack(bundle.code);
  let end = 0;
  const compiled = bundle.modules.map(([, size]) => WebAssembly.compile(code.slice(end, (end += size))));
  return { bundle, modules: (await Promise.all(compiled)).map((module, k) => [bundle.modules[k][0], module]) };
}

/**
 * Throw an Error that names the parameter, unless the value is valid by itself.
 * @param {Bundle} bundle
 * @param {string} name
 * @param {unknown} value
 */
export function checkValue(bundle, name, value) {
  if (!Object.hasOwn(bundle.parameters, name)) throw new Error(`There is no parameter ${name.slice(0, 80)}.`);
  const { kind, choices, optional, limits, allowed } = bundle.parameters[name];
  /** @type {(item: unknown, size: number) => boolean} */
  const isRow = (item, size) =>
    Array.isArray(item) && item.length === size && item.every((x) => typeof x === "number" && Math.abs(x) <= 1e9);
  const isNumber = typeof value === "number" && value >= limits[0] && value <= limits[1];
  const valid = {
    choice: () => typeof value === "string" && choices.includes(value),
    point: () => isRow(value, 0) || isRow(value, 2),
    discs: () => Array.isArray(value) && value.length <= limits[1] && value.every((d) => isRow(d, 3) && d[2] > 0),
    integer: () => isNumber && Number.isInteger(value),
  }[kind];
  if (!(valid ? valid() : isNumber || (optional && value === null))) {
    throw new Error(`${name} must be ${allowed}, not ${String(JSON.stringify(value)).slice(0, 80)}.`);
  }
}

export class Flock {
  /** Call `start` before anything else. @param {Model} model */
  constructor({ bundle, modules }) {
    this.bundle = bundle;
    const memory = new WebAssembly.Memory({ initial: Math.ceil(bundle.size / 65536) });
    const env = {
      __linear_memory: memory,
      __stack_pointer: new WebAssembly.Global({ value: "i32", mutable: true }, bundle.stack),
      __indirect_function_table: new WebAssembly.Table({ initial: 0, element: "anyfunc" }),
    };
    this.functions = modules.map(([name, module]) => ({
      name,
      kernel: /** @type {(words: number) => bigint} */ (new WebAssembly.Instance(module, { env }).exports.kernel),
    }));
    const { buffer } = memory;
    const at = bundle.arrays;
    new BigInt64Array(buffer, bundle.stack).set(bundle.words.map(BigInt));
    this.bytes = new Uint8Array(buffer);
    this.numbers = new Float64Array(buffer, at.numbers[0], at.numbers[1]);
    this.wanted = new Float64Array(buffer, at.wanted[0], at.wanted[1]);
    this.results = new Float64Array(buffer, at.results[0], at.results[1]);
    this.seed = new BigInt64Array(buffer, at.seed[0], 1);
    this.steps = new BigInt64Array(buffer, at.step[0], 1);
    this.argument = new BigInt64Array(buffer, at.argument[0], 1);
    this.picture = new Float32Array(buffer, at.picture[0], at.picture[1]);
  }

  /** The steps done. */
  get step() {
    return Number(this.steps[0]);
  }

  /** Every parameter's present value. @returns {Values} */
  get values() {
    return Object.fromEntries(Object.keys(this.bundle.parameters).map((name) => [name, this.value(name)]));
  }

  /** @param {string} name @returns {Value} */
  value(name) {
    const { kind, choices, optional, slot } = this.bundle.parameters[name];
    const code = this.numbers[slot];
    /** @type {(start: number, size: number) => number[]} */
    const items = (start, size) => [...this.numbers.subarray(slot + 1 + start, slot + 1 + start + size)];
    if (kind === "choice") return choices[code];
    if (kind === "point") return items(0, code);
    if (kind === "discs") return Array.from({ length: code }, (_, k) => items(3 * k, 3));
    return optional && !code ? null : code;
  }

  /**
   * Start from step 0. Values that are not given are at their defaults. A bad one throws, and changes nothing.
   * @param {Values} values
   * @param {bigint | number | string} seed
   * @param {[number, string][]} [given] From `given_birds`, for these very values.
   */
  start(values, seed, given = []) {
    const defaults = Object.entries(this.bundle.parameters).map(([name, spec]) => [name, spec.default]);
    const all = { ...Object.fromEntries(defaults), ...values };
    this.check(all);
    this.seed[0] = BigInt(seed);
    this.#call(`change${all.dimensions}`, 1);
    for (const [address, bytes] of given) this.bytes.set(fromBase64(bytes), address);
  }

  /** As `Simulation.change`. A bad value throws, and changes nothing. @param {Values} values */
  change(values) {
    this.check(values);
    this.#call(`change${values.dimensions ?? this.value("dimensions")}`, 0);
  }

  /** Take some steps, and return the order after each. @param {number} steps */
  run(steps) {
    const orders = new Float64Array(steps);
    for (let done = 0; done < steps; ) {
      const made = this.#call("advance", Math.min(steps - done, this.bundle.most.steps));
      orders.set(this.results.subarray(0, made), done);
      done += made;
    }
    return orders;
  }

  /** Row k of each array is bird k. The arrays are views of one new buffer. @returns {Snapshot} */
  snapshot() {
    this.#callInDimensions("snapshot", 0);
    const [n, predators, dimensions] = ["n", "predators", "dimensions"].map((name) => Number(this.value(name)));
    const table = new Float32Array(8 * n);
    const [x, y, z, hx, hy, hz, sizes, neighbours] = Array.from({ length: 8 }, (_, row) => {
      table.set(this.picture.subarray(row * this.bundle.most.birds).subarray(0, n), row * n);
      return table.subarray(row * n, (row + 1) * n);
    });
    const [order, stirRadius, ...rest] = this.results.subarray(0, 5 + 6 * predators);
    return {
      ...{ step: this.step, order, stirRadius, x, y, z, hx, hy, hz, sizes, neighbours },
      sides: rest.slice(0, dimensions),
      predators: Array.from({ length: predators }, (_, k) => rest.slice(3 + 6 * k, 9 + 6 * k)),
    };
  }

  /** The names of the parameters that have any effect now. */
  applicable() {
    this.#call("applies", 0);
    return Object.keys(this.bundle.parameters).filter((_, k) => this.results[k]);
  }

  /** The wind's x and y in turn, at points given likewise. @param {number[]} points */
  wind(points) {
    const some = points.slice(0, 2 * this.bundle.most.points);
    this.results.set(some);
    this.#call("wind", some.length / 2);
    return [...this.results.subarray(0, some.length)];
  }

  /** One number, or a curve's x and then its y; nothing if the page cannot measure it here. @param {string} name */
  measure(name) {
    return [...this.results.subarray(0, this.#callInDimensions(name, 0))];
  }

  /** How one bird will take its next step. `neighbours` lists the ids of at most 200. @param {number} bird */
  explain(bird) {
    const neighbours = [...this.results.subarray(0, this.#callInDimensions("list_neighbours", bird))];
    this.#call("advance", 0);
    this.#callInDimensions("explain", bird);
    const d = Number(this.value("dimensions"));
    const vectors = Array.from({ length: 7 }, (_, k) => [...this.results.subarray(1 + k * d, 1 + (k + 1) * d)]);
    const [alignment, wish, afterNoise, blur, lastHeading, sameTurn, newHeading] = vectors;
    return { n: this.results[0], neighbours, alignment, wish, afterNoise, blur, lastHeading, sameTurn, newHeading };
  }

  /** As `Simulation.fingerprint`. Browsers hash only on https, localhost and files. */
  async fingerprint() {
    const parts = [];
    const [address] = this.bundle.arrays.output;
    for (let words; (words = this.#callInDimensions("hashed_part", parts.length)) >= 0; ) {
      parts.push(this.bytes.slice(address, address + 4 * words));
    }
    const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
    let end = 0;
    for (const part of parts) whole.set(part, (end += part.length) - part.length);
    const digest = await crypto.subtle.digest("SHA-256", whole);
    return [...new Uint8Array(digest, 0, 8)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  /** Lay the values out in `wanted`, and throw if `change` would refuse them. @param {Values} values */
  check(values) {
    this.wanted.set(this.numbers);
    for (const [name, value] of Object.entries(values)) {
      checkValue(this.bundle, name, value);
      const { choices, slot } = this.bundle.parameters[name];
      if (Array.isArray(value)) this.wanted.set([value.length, ...value.flat()], slot);
      else this.wanted[slot] = typeof value === "string" ? choices.indexOf(value) : (value ?? 0) + 0;
    }
    const conflict = this.#call("check", "obstacles" in values ? 1 : 0);
    if (conflict) throw new Error(this.bundle.conflicts[conflict - 1]);
  }

  /** @param {string} name @param {number} argument */
  #callInDimensions(name, argument) {
    return this.#call(`${name}${this.value("dimensions")}`, argument);
  }

  /** The first result but 0 of the functions with this name. @param {string} name @param {number} argument */
  #call(name, argument) {
    this.argument[0] = BigInt(argument);
    for (const each of this.functions) {
      const result = each.name === name ? Number(each.kernel(this.bundle.stack)) : 0;
      if (result) return result;
    }
    return 0;
  }
}
