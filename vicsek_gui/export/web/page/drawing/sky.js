// The evening sky, from a panorama that the desktop has painted. It turns with the camera.

import { data } from "../data.js";
import { remainder } from "../model/easing.js";
import { TAU } from "./shapes.js";

/** @import {View} from "./view.js" */

const bands = (data.sky?.bands ?? []).map((src) => Object.assign(new Image(), { src }));
const IN_THE_PLANE = [0, -0.3];

/** Settles once the sky can be drawn. */
export const skyLoaded = Promise.allSettled(bands.map((band) => band.decode()));

/** The azimuth and elevation from which the sky is seen. @param {View} view */
export const skyAngles = (view) => (view.inSpace ? [view.azimuth, view.elevation] : IN_THE_PLANE);

/** @param {CanvasRenderingContext2D} context @param {View} view */
export function drawSky(context, view) {
  const [[left, top, right, bottom], [azimuth, elevation]] = [view.drawn, skyAngles(view)];
  const height = bottom - top;
  const focus = height / (data.sky?.span ?? 1);
  const width = TAU * focus;
  const seam = (left + right) / 2 + remainder(azimuth - Math.PI, TAU) * focus;
  bands.forEach((band, k) => {
    const y = Math.round(top + (k - (bands.length - 1) / 2) * height - elevation * focus);
    if (!band.naturalWidth || y > bottom || y + height < top) return;
    for (const x of [seam - width, seam]) context.drawImage(band, Math.round(x), y, width + 1, height + 1);
  });
}
