// The map from the model to the canvas, in the plane and in space, as in `drawing/perspective.py`.

import { data } from "../data.js";
import { remainder } from "../model/easing.js";
import { TAU } from "./shapes.js";

/** @import {Frame} from "../types.js" */

/** From the eye to the middle of the box at zoom 1, in half diagonals. */
const DISTANCE = 2.8;

/** Rows that point right, down and away from the eye. @param {number} azimuth @param {number} elevation */
export function cameraAxes(azimuth, elevation) {
  const [cos, sin, level, steep] = [Math.cos(azimuth), Math.sin(azimuth), Math.cos(elevation), Math.sin(elevation)];
  return [
    [cos, sin, 0],
    [sin * steep, -cos * steep, -level],
    [-sin * level, cos * level, -steep],
  ];
}

/** @param {number[][]} axes @param {number[]} vector */
export const rotated = (axes, [x, y, z = 0]) => axes.map((row) => row[0] * x + row[1] * y + row[2] * z);

/** *Magnification* is a thing's apparent size over its size at the target, the point looked at. */
export class View {
  /**
   * @param {Frame} frame
   * @param {number[]} area Its left, top, right and bottom.
   * @param {{point: number[], zoom: number, spread: number, azimuth: number, elevation: number}} camera
   */
  constructor({ sides, values }, area, { point, zoom, spread, azimuth, elevation }) {
    const size = [Math.max(area[2] - area[0], 1), Math.max(area[3] - area[1], 1)];
    this.sides = sides;
    this.azimuth = azimuth;
    this.elevation = elevation;
    this.inSpace = sides.length === 3;
    this.boundary = String(values.boundary);
    this.periodic = this.boundary === "periodic";
    this.target = sides.map((side, k) => point[k] * side);
    this.axes = this.inSpace
      ? cameraAxes(azimuth, elevation)
      : [
          [1, 0, 0],
          [0, -1, 0],
          [0, 0, 0],
        ];
    const distance = (DISTANCE * Math.hypot(...sides)) / 2;
    const [fitted, sag] = this.inSpace
      ? fit(sides, size, distance, elevation)
      : [Math.min(size[0] / sides[0], size[1] / sides[1]), 0];
    /** The pixels per unit at which the box just fits. */
    this.fitted = fitted;
    this.scale = (fitted * zoom) / spread;
    this.distance = (distance * spread) / zoom;
    const lift = this.boundary === "open" ? 0 : (sag * this.scale) / Math.max(zoom, 1) ** 3;
    /** Where the target is on the canvas. */
    this.centre = [area[0] + size[0] / 2, area[1] + size[1] / 2 - lift];
    if (!this.inSpace && this.boundary === "walls") {
      this.target = this.target.map((at, k) => {
        const half = Math.min(size[k] / this.scale, sides[k]) / 2;
        return Math.min(Math.max(at, half), sides[k] - half);
      });
    }
    /** From the target to the lowest corner of the drawn box. A periodic box is drawn once, round the target. */
    this.corner = sides.map((side, k) => (this.periodic ? -side / 2 : -this.target[k]));
    /** From the target. */
    this.eye = this.axes[2].map((part) => -part * this.distance);
    const [[left, bottom], [right, top]] = [this.corner, this.corner.map((at, k) => at + sides[k])].map((at) =>
      this.project(at),
    );
    const box = [left, top, right, bottom].map((edge, k) => Math.round((k < 2 ? Math.max : Math.min)(edge, area[k])));
    /** The part of the area in which there can be birds. */
    this.drawn = this.inSpace || this.boundary === "open" ? area : box;
  }

  /** The shortest way from one point to another. @param {number[]} from @param {number[]} to */
  between(from, to) {
    return this.sides.map((side, k) => {
      const offset = (to[k] ?? 0) - (from[k] ?? 0);
      return this.periodic ? remainder(offset, side) : offset;
    });
  }

  /** x, y and the magnification, which is 0 too near the eye. @param {number[]} offset From the target. */
  project(offset) {
    const [right, down, away] = rotated(this.axes, offset);
    const depth = 1 + away / this.distance;
    const magnification = depth > 1 / data.nearest ? 1 / depth : 0;
    const scale = this.scale * magnification;
    return [this.centre[0] + right * scale, this.centre[1] + down * scale, magnification];
  }

  /** `project` for a position. @param {number[]} position */
  locate(position) {
    return this.project(this.between(this.target, position));
  }

  /** `locate` for the first birds of a frame, into rows of three. @param {Frame} frame @param {Float32Array} out */
  locateAll({ x, y, z }, out) {
    const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = this.axes;
    const [[tx, ty, tz = 0], [left, top], { scale, distance }] = [this.target, this.centre, this];
    const [sx, sy, sz = 0] = this.sides;
    const [ix, iy, iz = 0] = this.sides.map((side) => (this.periodic ? 1 / side : 0));
    const nearest = 1 / data.nearest;
    for (let bird = 0, count = Math.min(out.length / 3, x.length); bird < count; bird++) {
      let dx = x[bird] - tx,
        dy = y[bird] - ty,
        dz = z[bird] - tz;
      dx -= sx * Math.floor(dx * ix + 0.5);
      dy -= sy * Math.floor(dy * iy + 0.5);
      dz -= sz * Math.floor(dz * iz + 0.5);
      const depth = 1 + (cx * dx + cy * dy + cz * dz) / distance;
      const magnification = depth > nearest ? 1 / depth : 0;
      out[3 * bird] = left + (ax * dx + ay * dy + az * dz) * scale * magnification;
      out[3 * bird + 1] = top + (bx * dx + by * dy + bz * dz) * scale * magnification;
      out[3 * bird + 2] = magnification;
    }
    return out;
  }

  /** `locate`, followed by the periodic images in the plane. @param {number[]} position */
  images(position) {
    const [x, y, magnification] = this.locate(position);
    const shifts = this.periodic && !this.inSpace ? [0, -this.scale, this.scale] : [0];
    const all = shifts.flatMap((i) => shifts.map((j) => [x + i * this.sides[0], y + j * this.sides[1], magnification]));
    return magnification ? all : [];
  }

  /**
   * How a small vector looks at a point of the canvas: foreshortened, but not scaled.
   * @param {number[]} pixel
   * @param {number[]} vector
   */
  along([x, y], vector) {
    const [right, down, away] = rotated(this.axes, vector);
    const share = away / (this.scale * this.distance);
    return [right - (x - this.centre[0]) * share, down - (y - this.centre[1]) * share];
  }

  /** The ends of a line between offsets, cut off near the eye. @param {number[]} from @param {number[]} to */
  segment(from, to) {
    const limit = this.distance * (1.001 / data.nearest - 1);
    const [first, last] = [from, to].map((end) => rotated(this.axes, end)[2] - limit);
    if (first < 0 && last < 0) return [];
    const cut = from.map((at, k) => at + ((to[k] - at) * first) / (first - last));
    return [first < 0 ? cut : from, last < 0 ? cut : to].map((end) => this.project(end));
  }

  /** In the plane, the position under a point of the canvas. @param {number[]} pixel */
  toModel([x, y]) {
    return this.inBox([
      this.target[0] + (x - this.centre[0]) / this.scale,
      this.target[1] - (y - this.centre[1]) / this.scale,
    ]);
  }

  /** @param {number[]} point */
  inBox(point) {
    if (this.periodic) return point.map((at, k) => at - this.sides[k] * Math.floor(at / this.sides[k]));
    return this.boundary === "walls" ? point.map((at, k) => Math.min(Math.max(at, 0), this.sides[k])) : point;
  }
}

/**
 * Fit the upright cylinder round the box, so that the picture keeps its size while it turns.
 * Return the scale, and how far the outline would hang out below if the target had the middle.
 * @param {number[]} sides @param {number[]} size @param {number} distance @param {number} elevation
 */
function fit(sides, [width, height], distance, elevation) {
  const [radius, axes] = [Math.hypot(sides[0], sides[1]) / 2, cameraAxes(0, elevation)];
  const rim = Array.from({ length: 96 }, (_, k) => {
    const angle = (TAU * k) / 48;
    return rotated(axes, [radius * Math.cos(angle), radius * Math.sin(angle), (k < 48 ? -0.5 : 0.5) * sides[2]]);
  });
  const [xs, ys] = [0, 1].map((axis) => rim.map((point) => point[axis] / (1 + point[2] / distance)));
  const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
  const scale = Math.min(width / (2 * Math.max(...xs)), (0.97 * height) / (bottom - top));
  const half = (0.485 * height) / scale;
  return [scale, Math.max(bottom - half, 0) + Math.min(top + half, 0)];
}
