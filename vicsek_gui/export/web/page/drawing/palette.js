// The birds' colours, from the desktop's palettes.

import { data } from "../data.js";
import { packed } from "./raster.js";

/** @import {Frame} from "../types.js" */

const [SHADES, COMPASS] = [256, 128];
/** @type {Map<string, Palette>} */
const made = new Map();

/** @param {string} text */
const pixelsOf = (text) => new Int32Array(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);

/** @param {number} pixel */
export const cssColour = (pixel) => `rgb(${pixel & 255} ${(pixel >> 8) & 255} ${(pixel >> 16) & 255})`;

/** `Math.atan2` in turns, to a quarter of a degree and several times as fast. @param {number} x @param {number} y */
function turnsOf(x, y) {
  const slope = (Math.abs(y) - Math.abs(x)) / (Math.abs(y) + Math.abs(x) + 1e-20);
  const quarter = 0.125 + slope * (0.125 + 0.0435 * (1 - Math.abs(slope)));
  return (y < 0 ? -1 : 1) * (x < 0 ? 0.5 - quarter : quarter);
}

/** The neighbour count at the top of the colour scale, as the desktop's `max_neighbours`. @param {Frame} frame */
export function mostNeighbours({ values, sides, x }) {
  const radius = Math.min(Number(values.radius), sides.reduce((sum, side) => sum + side));
  const within = sides.length === 2 ? Math.PI * radius ** 2 : (4 / 3) * Math.PI * radius ** 3;
  const even = Number(values.nearest) || (10 * x.length * within) / sides.reduce((volume, side) => volume * side);
  return Math.max(2, Math.min(x.length, Number(Math.max(even + 1, 10).toPrecision(2))));
}

export class Palette {
  /** @param {string} colour @param {string} theme */
  static of(colour, theme) {
    const key = `${colour} ${theme}`;
    const palette = made.get(key) ?? new Palette(colour, data.palettes[key]);
    made.set(key, palette);
    return palette;
  }

  /** @param {string} colour @param {{plane: string, space: string, haze: string}} tables */
  constructor(colour, { plane, space, haze }) {
    this.colour = colour;
    this.plane = pixelsOf(plane);
    this.space = pixelsOf(space);
    /** What far birds fade to. */
    this.haze = packed(haze);
  }

  /** @param {number} turns A heading, or a place on a scale. @param {number} [climb] In space, the heading's z. */
  at(turns, climb) {
    const shade = (turns * SHADES + SHADES + 0.5) & (SHADES - 1);
    const climbs = this.space.length / COMPASS;
    return climb === undefined
      ? this.plane[shade]
      : this.space[((climb * (climbs >> 1) + climbs / 2) | 0) * COMPASS + (shade >> 1)];
  }

  /**
   * Each bird's colour, and its heading in turns.
   * @param {Frame} frame @param {Int32Array} out @param {Float32Array} headings
   */
  fill(frame, out, headings) {
    const [{ hx, hy, hz, neighbours, sides }, most] = [frame, mostNeighbours(frame)];
    const [inSpace, byHeading, byCount] = [
      sides.length === 3,
      this.colour.startsWith("heading"),
      this.colour === "neighbours",
    ];
    for (let bird = 0; bird < hx.length; bird++) {
      headings[bird] = turnsOf(hx[bird], hy[bird]);
      let turns = byHeading ? headings[bird] : 0;
      if (byCount) turns = Math.min(Math.sqrt(Math.max(neighbours[bird] - 1, 0) / (most - 1)), 0.995);
      out[bird] = inSpace ? this.at(turns, hz[bird]) : this.at(turns);
    }
  }
}
