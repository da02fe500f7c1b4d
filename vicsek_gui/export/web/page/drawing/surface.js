// A canvas that keeps its pixels in step with its size on the page. All drawing is in CSS pixels.

/** A larger picture is drawn with fewer pixels and stretched, since each costs time in every frame. */
const MOST_PIXELS = 2.2e6;

export class Surface {
  width = 0;
  height = 0;
  /** Pixels of the canvas to a CSS pixel. */
  density = 1;
  /** The most that `density` may be. */
  sharpness = 2;
  /** The font size of the page. */
  em = 16;

  /** @param {HTMLElement} canvas @param {CanvasRenderingContext2DSettings} [settings] */
  constructor(canvas, settings) {
    this.canvas = /** @type {HTMLCanvasElement} */ (canvas);
    this.context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", settings));
    new ResizeObserver(([{ contentRect }]) => {
      [this.width, this.height] = [contentRect.width, contentRect.height];
      this.em = parseFloat(getComputedStyle(canvas).fontSize);
    }).observe(canvas);
  }

  /** Call it before drawing. */
  prepare() {
    const { canvas } = this;
    this.density = Math.min(devicePixelRatio, this.sharpness, Math.sqrt(MOST_PIXELS / (this.width * this.height)));
    const [width, height] = [this.width, this.height].map((side) => Math.max(Math.round(side * this.density), 1));
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    this.context.setTransform(this.density, 0, 0, this.density, 0, 0);
    return this;
  }
}
