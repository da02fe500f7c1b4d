// One flock on a canvas: the one path from a frame to pixels.

import { data } from "../data.js";
import { azimuthAt, remainder } from "../model/easing.js";
import { BirdPainter, arrowLength, colours, headings } from "./birds.js";
import { MIDDLE, aimOf, following, inFormation, mean } from "./camera.js";
import { drawLegend } from "./legend.js";
import { drawHighlight, drawRule } from "./one_bird.js";
import { Palette } from "./palette.js";
import { Raster, packed } from "./raster.js";
import { ruleOf } from "./rule.js";
import { drawEdge, drawGround, drawObstacles, drawPredators, drawStir, drawWind } from "./scenery.js";
import { lines } from "./shapes.js";
import { drawSky, skyAngles } from "./sky.js";
import { drawBox, drawGroundInSpace, drawPillars, isHidden, pillarsOf } from "./space.js";
import { Sprites } from "./sprites.js";
import { Surface } from "./surface.js";
import { View } from "./view.js";
import { drawGeese, drawWakes } from "./wakes.js";

/** @import {Frame, Look, Theme} from "../types.js" */
/** @import {Rule} from "./rule.js" */
/** @import {Picture} from "./scenery.js" */
/**
 * @typedef {{look: Look, pan: {from: Look, share: number} | null, theme: Theme,
 *   following: boolean, behind: number}} Style `behind` is the share of the last step that birds have still to fly.
 */

const PICK_RADIUS = 30;
const MOST_GEESE = 150;
const SHORTEST_RIMMED = 13;
/** How far a followed bird strays from the middle, in sides of the picture, so that it is seen to move. */
const DEAD_ZONE = 0.08;

export class Scene extends Surface {
  /** The user's zoom, and pan in sides of the box. */
  camera = { zoom: 1, pan: [0, 0, 0], onBird: false };
  /** @type {Frame | null} */
  frame = null;
  /** @type {View | null} */
  view = null;
  /** Where the keyboard holds a tool. @type {number[] | null} */
  cursor = null;
  #anchor = MIDDLE;
  #anchorStep = 0;
  #sprites = new Sprites();
  /** Earlier frames, the newest first. @type {Frame[]} */
  #past = [];
  /** @type {Raster | null} */
  #raster = null;
  /** The pixels behind the birds, while they stay the same. @type {{key: string, pixels: Int32Array} | null} */
  #backdrop = null;

  /** @param {HTMLElement} canvas */
  constructor(canvas) {
    super(canvas, { alpha: false, willReadFrequently: true });
  }

  resetCamera() {
    this.camera = { zoom: 1, pan: [0, 0, 0], onBird: false };
  }

  /** @param {Frame} newest @param {Style} style */
  draw(newest, style) {
    const { context, width, height, em } = this.prepare();
    const { look } = style;
    const continues = this.#remember(newest, look.trails);
    if (width < 16 || height < 16) return;
    const frame = this.#past[0]?.step === newest.step - 1 ? between(this.#past[0], newest, style.behind) : newest;
    const moves = look.follow || frame.values.boundary === "open";
    this.#anchor = moves ? following(this.#anchor, frame, continues ? frame.step - this.#anchorStep : null) : MIDDLE;
    this.#anchorStep = frame.step;
    const rule = style.following ? ruleOf(frame) : null;
    if (rule) this.#keepInView(rule, this.#viewOf(frame, style));
    const view = (this.view = this.#viewOf(frame, style));
    const dusk = look.colour === "dusk";
    const picture = {
      context,
      view,
      frame,
      em: Math.min(em, Math.max(width / 22, 10)),
      theme: dusk ? data.themes.light : style.theme,
    };
    const length = inFormation(frame)
      ? Number(frame.values.wingspan) * view.scale
      : arrowLength(frame, view) * look.arrow_size;
    const palette = Palette.of(look.colour, picture.theme.name);
    palette.fill(frame, colours, headings);

    const [left, top, right, bottom] = view.drawn;
    context.fillStyle = style.theme.window;
    for (const [x, y, across, down] of [
      [0, 0, width, top],
      [0, bottom, width, height],
      [0, 0, left, height],
      [right, 0, width, height],
    ]) {
      context.fillRect(x, y, across + 1, down + 1);
    }
    if (right - left < 1 || bottom - top < 1) return;
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    this.#drawFlock(picture, look, new BirdPainter(frame, view, length, this.density, palette.haze), length);
    if (!view.inSpace) drawObstacles(picture);
    drawStir(picture);
    drawPredators(picture, length, dusk);
    if (view.inSpace && view.boundary !== "open") drawBox(picture, true);
    if (rule) drawRule(picture, rule, length);
    else if (look.bird !== null && look.bird < frame.x.length && !inFormation(frame))
      drawHighlight(picture, look.bird, length);
    context.restore();
    drawEdge({ ...picture, theme: style.theme });
    if (!dusk) drawLegend({ ...picture, em }, palette);
    if (this.cursor) {
      const [x, y] = this.cursor;
      lines(
        context,
        [
          [
            [x - em, y],
            [x + em, y],
          ],
          [
            [x, y - em],
            [x, y + em],
          ],
        ],
        { stroke: picture.theme.text, width: 2 },
      );
    }
  }

  /** The bird at or near a point of the canvas. @param {number[]} pixel */
  birdAt([x, y]) {
    if (!this.frame || !this.view) return null;
    const places = this.view.locateAll(this.frame, new Float32Array(3 * this.frame.x.length));
    const gaps = this.frame.x.map((_, k) =>
      places[3 * k + 2] ? Math.hypot(places[3 * k] - x, places[3 * k + 1] - y) : Infinity,
    );
    const bird = indexOfLeast(gaps);
    const reach = inFormation(this.frame) ? (Number(this.frame.values.wingspan) * this.view.scale) / 2 : 0;
    return gaps[bird] < Math.max(PICK_RADIUS, reach) ? bird : null;
  }

  /** The bird nearest to the mean position. */
  middleBird() {
    if (!this.frame) return null;
    const { x, y, z } = this.frame;
    const [mx, my, mz] = [x, y, z].map(mean);
    return indexOfLeast(x.map((_, k) => Math.hypot(x[k] - mx, y[k] - my, z[k] - mz)));
  }

  /** Return whether it is the same flock in the same world as before. @param {Frame} frame @param {number} trails */
  #remember(frame, trails) {
    const old = this.frame;
    /** @type {(each: Frame) => string} */
    const world = ({ restarts, sides, values }) => `${restarts} ${sides} ${values.boundary}`;
    const continues = old !== null && old.step <= frame.step && world(old) === world(frame);
    if (!continues) this.#past = [];
    else if (old.step < frame.step) this.#past = [old, ...this.#past].slice(0, Math.max(trails, 1));
    this.frame = frame;
    return continues;
  }

  /** @param {Frame} frame @param {Style} style */
  #viewOf(frame, { look, pan }) {
    const [aim, from] = [look, pan?.from ?? look].map((each) => aimOf(each, frame, this.#anchor));
    const point = aim.map((at, k) => {
      const way = frame.values.boundary === "periodic" ? remainder(from[k] - at, 1) : from[k] - at;
      return at + way * (1 - (pan?.share ?? 1)) + this.camera.pan[k];
    });
    const margin = frame.sides.length === 3 || frame.values.boundary === "open" ? 0 : 3;
    const area = [margin, margin, Math.floor(this.width) - margin, Math.floor(this.height) - margin];
    const [zoom, { spread }, { elevation }] = [look.zoom * this.camera.zoom, this.#anchor, look];
    return new View(frame, area, { point, zoom, spread, elevation, azimuth: azimuthAt(look, frame.step) });
  }

  /**
   * At first zoom until the bird's sight takes half the picture; then pan as little as will do.
   * @param {Rule} rule
   * @param {View} view
   */
  #keepInView(rule, view) {
    const { camera } = this;
    const seen = Math.min(this.width, this.height) / view.scale;
    const away = view.between(view.target, rule.position);
    const share = camera.onBird ? Math.max(1 - (DEAD_ZONE * seen) / Math.hypot(...away), 0) : 1;
    const aim = view.sides.map((side, k) => (away[k] * share) / side);
    // Walls stop the view, and the pan must not run on behind them.
    aim.forEach(
      (part, k) =>
        (camera.pan[k] =
          view.boundary === "walls"
            ? view.target[k] / view.sides[k] + part - this.#anchor.point[k]
            : camera.pan[k] + part),
    );
    const gap = (view.sides.reduce((a, b) => a * b) / (this.frame?.x.length ?? 1)) ** (1 / view.sides.length);
    if (!camera.onBird) camera.zoom = Math.min(Math.max((camera.zoom * seen) / (4 * (rule.radius || gap)), 1), 2000);
    camera.onBird = true;
  }

  /** @param {Picture} picture @param {Look} look @param {BirdPainter} birds @param {number} length */
  #drawFlock(picture, look, birds, length) {
    const { context, view, frame, theme } = picture;
    const [x, y, right, bottom] = view.drawn.map((edge) => Math.round(edge * this.density));
    const read = () => new Raster(context.getImageData(x, y, Math.max(right - x, 1), Math.max(bottom - y, 1)));
    let raster = this.#withBackdrop(picture, look, `${x} ${y} ${right} ${bottom}`, read);
    const rimmed = birds.length > SHORTEST_RIMMED * this.density && look.colour !== "dusk";
    const rim = { rim: rimmed ? Math.min(birds.length / 22, 1.5 * this.density) : 0, background: packed(theme.canvas) };
    if (look.trails) birds.drawTrails(raster, this.#past, look.trails);
    const pillars = pillarsOf(picture);
    let { visible } = birds;
    if (pillars.length) {
      const hidden = new Set(visible.filter((bird) => isHidden(picture, pillars, bird)));
      birds.draw(Object.assign(raster, rim), Int32Array.from(hidden), this.#sprites);
      context.putImageData(raster.image, x, y);
      drawPillars(picture, pillars);
      [raster, visible] = [read(), visible.filter((bird) => !hidden.has(bird))];
    }
    const geese = inFormation(frame) && visible.length <= MOST_GEESE;
    if (!geese) birds.draw(Object.assign(raster, rim), visible, this.#sprites);
    context.putImageData(raster.image, x, y);
    if (geese) drawGeese(picture, visible, length);
  }

  /**
   * A raster that holds all that lies behind the birds. Reading a canvas is slow, so what is still is kept.
   * @param {Picture} picture @param {Look} look @param {string} place @param {() => Raster} read
   */
  #withBackdrop(picture, look, place, read) {
    const { context, view, frame, theme } = picture;
    const [dusk, open] = [look.colour === "dusk", view.boundary === "open"];
    const bare = view.inSpace ? dusk && open : !(look.follow || open || frame.wind.length || inFormation(frame));
    const camera = bare
      ? dusk && skyAngles(view)
      : [view.target, view.sides, view.scale, view.axes, view.boundary, look.follow];
    const changes = !bare && (frame.wind.length > 0 || inFormation(frame));
    const key = `${place} ${theme.name} ${dusk} ${camera}`;
    if (this.#raster && this.#backdrop?.key === key && !changes) {
      if (bare && !dusk) this.#raster.pixels.fill(0xff000000 | packed(theme.canvas));
      else this.#raster.pixels.set(this.#backdrop.pixels);
      return this.#raster;
    }
    context.fillStyle = theme.canvas;
    context.fillRect(0, 0, this.width, this.height);
    if (dusk) drawSky(context, view);
    if (!bare) {
      if (view.inSpace) (open ? drawGroundInSpace : drawBox)(picture, false);
      else if (look.follow || open) drawGround(picture);
      if (inFormation(frame)) drawWakes(picture);
      drawWind(picture);
    }
    this.#raster = read();
    this.#backdrop = changes ? null : { key, pixels: this.#raster.pixels.slice() };
    return this.#raster;
  }
}

/** @param {Float32Array} values */
const indexOfLeast = (values) => values.reduce((best, value, k) => (value < values[best] ? k : best), 0);

/**
 * The flock on its way from one step to the next.
 * @param {Frame} old
 * @param {Frame} frame
 * @param {number} behind
 * @returns {Frame}
 */
function between(old, frame, behind) {
  if (!behind || old.x.length !== frame.x.length || old.predators.length !== frame.predators.length) return frame;
  const periods = [0, 1, 2].map((k) => (frame.values.boundary === "periodic" && frame.sides[k]) || 1e300);
  /** @type {(now: number, before: number, axis: number) => number} */
  const back = (now, before, axis) => now - behind * remainder(now - before, periods[axis] ?? 1e300);
  const [x, y, z] = /** @type {const} */ (["x", "y", "z"]).map((name, axis) =>
    frame[name].map((at, k) => back(at, old[name][k], axis)),
  );
  const predators = frame.predators.map((row, k) => row.map((at, axis) => back(at, old.predators[k][axis], axis)));
  return { ...frame, x, y, z, predators, step: frame.step - behind };
}
