// Mouse, touch and keys on a flock's canvas.

/** @import {Scene} from "../drawing/scene.js" */
/** @import {Stage} from "./stage.js" */

/** A press that strays less than this many pixels is a click. */
const CLICK_SLOP = 6;
const KEY_PIXELS = 20;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {Stage} stage @param {Scene} scene */
export function listenToPointers(stage, scene) {
  const [{ canvas }, { tools }] = [scene, stage];
  /** @type {Map<number, number[]>} */
  const down = new Map();
  let [start, dragged] = [[0, 0], false];
  const spread = () => {
    const [first, second] = down.values();
    return second ? Math.hypot(first[0] - second[0], first[1] - second[1]) : 0;
  };

  canvas.onpointerdown = (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, (start = [event.offsetX, event.offsetY]));
    [dragged, scene.cursor] = [down.size > 1, null];
    if (tools.chosen !== "look" && down.size === 1) tools.press(scene, start);
  };
  canvas.onpointermove = (event) => {
    const [before, pixel, apart] = [down.get(event.pointerId), [event.offsetX, event.offsetY], spread()];
    dragged ||= Boolean(before) && Math.hypot(pixel[0] - start[0], pixel[1] - start[1]) > CLICK_SLOP;
    if (!before || !dragged) return;
    down.set(event.pointerId, pixel);
    if (apart) stage.zoom(spread() / apart);
    else if (tools.chosen === "look") stage.drag(scene, pixel[0] - before[0], pixel[1] - before[1]);
    else tools.drag(scene, pixel);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => {
    if (!down.delete(event.pointerId) || down.size) return;
    if (tools.chosen !== "look") tools.release();
    else if (!dragged && event.type === "pointerup") stage.pick(scene, start);
  };
  canvas.oncontextmenu = (event) => tools.chosen === "look" || event.preventDefault();
  canvas.addEventListener(
    "wheel",
    (event) => {
      // Where there is a page to scroll, the plain wheel is left to it.
      const scrolls = parent !== window || document.documentElement.scrollHeight > innerHeight + 1;
      if (scrolls && !event.ctrlKey) return;
      event.preventDefault();
      stage.zoom(1.2 ** Math.max(Math.min(-event.deltaY / (event.deltaMode ? 3 : 100), 1), -1), scene, [
        event.offsetX,
        event.offsetY,
      ]);
    },
    { passive: false },
  );
}

/**
 * The arrows pan or turn. With a tool they move a cross, which Enter presses and lets go.
 * @param {Stage} stage
 * @param {Scene} scene
 */
export function listenToKeys(stage, scene) {
  const [{ canvas }, { tools }] = [scene, stage];
  let pressed = false;
  canvas.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if ((!arrow && event.key !== "Enter") || event.altKey || event.metaKey) return;
    event.preventDefault();
    if (tools.chosen === "look") {
      if (arrow) stage.drag(scene, -KEY_PIXELS * arrow[0], -KEY_PIXELS * arrow[1]);
      else stage.toggleFollowing();
      return;
    }
    const cursor = scene.cursor ?? [scene.width / 2, scene.height / 2];
    scene.cursor = cursor.map((at, k) =>
      Math.min(Math.max(at + KEY_PIXELS * (arrow?.[k] ?? 0), 0), k ? scene.height : scene.width),
    );
    if (!arrow) pressed = !pressed;
    if (pressed) tools[arrow ? "drag" : "press"](scene, scene.cursor);
    else if (!arrow) tools.release();
    stage.stale = true;
  };
  canvas.onblur = () => {
    if (pressed) tools.release();
    [pressed, scene.cursor, stage.stale] = [false, null, true];
  };
}
