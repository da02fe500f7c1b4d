// The shapes of what Python writes into the page, and of what the worker answers. This file holds no code.

/** @import {Bundle, Snapshot, Values} from "./flock.js" */

/**
 * @typedef {{theme: string | null, colour: string, arrow_size: number, trails: number, follow: boolean,
 *   azimuth: number, elevation: number, zoom: number, circling: boolean, centre: number[],
 *   bird: number | null}} Look
 * @typedef {[step: number, until: number | null, values: Values]} Entry
 * @typedef {{step: number, until: number, start: number, target: number}} Ramp
 * @typedef {{values: Values, birds: number | null}} Start `birds` is an index into `Data.states`.
 * @typedef {Start & {done: number, ramps: Record<string, Ramp>, orders: (number | null)[]}} Saved
 * @typedef {{seed: string, step: number, timeline: Entry[], start: Start | null, saved: Saved | null}} Scenario
 *   It opens at `step`: from `saved`, or else by flying there from `start`.
 * @typedef {{values: Values[], eased: string[][], seconds: number}} Glide One item for each flock.
 * @typedef {{title: string, ask: string, explain: string, caption: string, card: boolean, seconds: number,
 *   controls: string[], followBird: boolean, collect: string | null, paused: boolean, chart: string[],
 *   look: Look, playsOnExplain: boolean, pace: number, flocks: Scenario[], differs: string[],
 *   labels: string[], glide: Glide | null, then: Glide | null}} Page `ask` and `explain` are safe HTML.
 * @typedef {{title: string, captions: string[] | null, help: string, group: string, unit: string, scale: string, integer: boolean,
 *   stops: number[], choices: [string | number, string][]}} Control
 * @typedef {{name: string, canvas: string, window: string, panel: string, line: string, text: string,
 *   muted: string, accent: string, warning: string, curves: string[], air: string[]}} Theme
 */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} description
 * @property {boolean} lesson
 * @property {Page[]} pages
 * @property {string[]} states
 * @property {Bundle} bundle
 * @property {string} worker The worker's script.
 * @property {Record<string, Control>} controls
 * @property {Record<string, Control>} lookControls
 * @property {Record<string, {label: string, share: boolean}>} measures
 * @property {Record<string, {label: string, axes: string[]}>} curves
 * @property {Record<number, number>} chanceOrders By dimensions: the order of random headings, times √N.
 * @property {{dependsOn: string[], switches: string[], further: string[], lines: string[],
 *   equations: Record<string, number[]>, noiseWidths: Record<string, number[]>}} rule Each case lists its `lines`.
 * @property {Record<string, Theme>} themes
 * @property {Record<string, {plane: string, space: string, haze: string}>} palettes
 * @property {number[]} opacities From 0 to 255, for magnifications from 0 to `nearest`.
 * @property {number} nearest
 * @property {{arrow: number[], goose: number[][], hawk: number[][]}} shapes
 * @property {{reach: number, upwash: number[]}} wake The upwash from `-reach` to `reach` wingspans aside.
 * @property {{span: number, bands: string[]} | null} sky
 */

/**
 * @typedef {{bird: number, n: number, neighbours: number[], alignment: number[], wish: number[],
 *   afterNoise: number[], blur: number[], lastHeading: number[], sameTurn: number[],
 *   newHeading: number[]}} Explanation
 * @typedef {{bird: number | null, measures: string[]}} Wanted
 * @typedef {Snapshot & {values: Values, seed: string, applicable: string[], restarts: number,
 *   orders: number[], marks: number[], measures: Record<string, number[]>, wind: number[][],
 *   explanation: Explanation | null}} Frame One flock. `orders` and `marks` are new since the last frame.
 */

export {};
