// The one or two pictures of flocks, with their camera and the bird that is followed.

import { data } from "../data.js";
import { Scene } from "../drawing/scene.js";
import { byId, numberText, setAttribute, setText, show } from "./dom.js";
import { listenToKeys, listenToPointers } from "./gestures.js";
import { valueText } from "./row.js";
import { Tools } from "./tools.js";

/** @import {Session} from "../model/session.js" */
/** @import {Theme} from "../types.js" */

const ZOOM_STEP = 1.4;
const [DRAWING_BUDGET_MS, SLOW_FRAMES_BORNE] = [11, 20];
/** Below this pace, birds are drawn between their steps. */
const SLOW_PACE = 50;

export class Stage {
  scenes = [0, 1].map((side) => new Scene(byId(`flock-${side}`)));
  /** The flock in which the followed bird was picked. */
  side = 0;
  /** Whether it must be drawn again, though there is no new frame. */
  stale = true;
  #needsBird = false;
  #slowFrames = 0;

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    this.tools = new Tools(session);
    for (const scene of this.scenes) {
      listenToPointers(this, scene);
      listenToKeys(this, scene);
    }
    byId("zoom-in").onclick = () => this.zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.zoom(1 / ZOOM_STEP);
    byId("fit").onclick = () => this.fit();
    byId("follow").onclick = () => this.toggleFollowing();
    session.addEventListener("page", () => {
      const { page, flewOn } = session;
      show(byId("side-1"), page.flocks.length > 1);
      byId("stage").dataset.flocks = String(page.flocks.length);
      [this.side, this.#needsBird] = [0, page.followBird];
      if (flewOn) return;
      this.fit();
      for (const scene of this.scenes) scene.sharpness = 2;
    });
  }

  /** Whether the birds move on the screen between two frames. */
  get inSlowMotion() {
    const { playing, pace, bird } = this.session.player;
    return playing && pace < SLOW_PACE && bird === null;
  }

  /** @param {Theme} theme */
  draw(theme) {
    const { player, look, pan } = this.session;
    const behind = this.inSlowMotion ? Math.min(Math.max(1 - (player.owed + 0.05), 0), 1) : 0;
    const style = { look, pan, theme, behind, following: player.bird !== null };
    const started = performance.now();
    player.frames.forEach((frame, side) => this.scenes[side].draw(frame, style));
    this.#adaptSharpness(performance.now() - started);
    this.stale = false;
    if (!player.upToDate || player.behind) return;
    if (this.#needsBird) this.#follow(this.scenes[0].middleBird());
    else if (player.bird !== null && !player.frames[0].explanation) this.#follow(null); // N has fallen.
  }

  /** The captions of two flocks, and what a screen reader says of each. */
  describe() {
    const { player, page } = this.session;
    const { frames } = player;
    const inSpace = frames.some((frame) => frame.sides.length === 3);
    this.tools.setInSpace(inSpace);
    setAttribute(byId("follow"), "aria-pressed", String(player.bird !== null));
    byId("stage").classList.toggle("draggable", inSpace || this.scenes[0].camera.zoom > 1);
    const [width, height] = frames[0].sides;
    const boxed = !inSpace && frames[0].values.boundary !== "open";
    byId("stage").style.setProperty("--shape", String(boxed ? Math.min(Math.max(width / height, 1), 2) : 1));
    const differing = page.differs.filter((name) => `${frames[0].values[name]}` !== `${frames[1]?.values[name]}`);
    const moved = page.differs.some(
      (name) => this.session.changed.some((each) => name in each) || page.then?.values[0][name] !== undefined,
    );
    frames.forEach(({ values, x, order }, side) => {
      const settings = differing.map((name) => {
        const { title, captions } = data.controls[name];
        const caption = captions?.[values[name] ? 1 : 0] ?? `${title} = {}`;
        return caption.replace("{}", valueText(data.controls[name], values[name]));
      });
      const label = frames.length < 2 ? "" : moved || !data.lesson ? settings.join(", ") : page.labels[side];
      setText(byId(`label-${side}`), label.replaceAll(", ", ",\n"));
      const name = frames.length < 2 ? "The flock" : `The ${side ? "right" : "left"} flock`;
      const state = order > 0.8 ? "nearly all fly one way" : order > 0.3 ? "many fly one way" : "they share no heading";
      setAttribute(this.scenes[side].canvas, "aria-label", `${name}: ${numberText(x.length)} birds, and ${state}`);
    });
  }

  /** @param {number} factor @param {Scene} [scene] @param {number[]} [pixel] The point of `scene` that stays. */
  zoom(factor, scene, pixel) {
    const before = this.scenes[0].camera.zoom;
    const zoom = Math.min(Math.max(before * factor, 0.25), Math.max(before, 100));
    if (scene?.view && !scene.view.inSpace && pixel && this.session.player.bird === null) {
      const share = before / zoom - 1;
      this.drag(scene, share * (pixel[0] - scene.view.centre[0]), share * (pixel[1] - scene.view.centre[1]));
    }
    for (const { camera } of this.scenes) camera.zoom *= zoom / before;
    this.stale = true;
  }

  /** Pan the plane, or turn space, by some pixels. @param {Scene} scene @param {number} right @param {number} down */
  drag({ view, height }, right, down) {
    const { look } = this.session;
    if (view?.inSpace) {
      const elevation = Math.min(Math.max(look.elevation + (3 * down) / height, -Math.PI / 2), Math.PI / 2);
      this.session.changeLook({ azimuth: look.azimuth - (3 * right) / height, elevation });
    } else if (view) {
      for (const { camera } of this.scenes) {
        camera.pan[0] -= right / view.scale / view.sides[0];
        camera.pan[1] += down / view.scale / view.sides[1];
      }
    }
    this.stale = true;
  }

  fit() {
    for (const scene of this.scenes) scene.resetCamera();
    this.stale = true;
  }

  /** A click on a bird follows it, and one on the empty sky lets it go. @param {Scene} scene @param {number[]} pixel */
  pick(scene, pixel) {
    const bird = scene.birdAt(pixel);
    this.side = this.scenes.indexOf(scene);
    if (bird !== null || !this.session.page.followBird) this.#follow(bird);
  }

  toggleFollowing() {
    this.side = 0;
    this.#follow(this.session.player.bird === null ? this.scenes[0].middleBird() : null);
  }

  /** On a fine screen, give up pixels before frames. @param {number} milliseconds That drawing took. */
  #adaptSharpness(milliseconds) {
    this.#slowFrames = milliseconds > DRAWING_BUDGET_MS ? this.#slowFrames + 1 : 0;
    if (this.#slowFrames < SLOW_FRAMES_BORNE) return;
    for (const scene of this.scenes) scene.sharpness = Math.max(scene.sharpness - 0.5, 1);
    this.#slowFrames = 0;
  }

  /** @param {number | null} bird */
  #follow(bird) {
    const { player } = this.session;
    if ((bird === null) !== (player.bird === null)) this.fit();
    [player.bird, this.#needsBird] = [bird, false];
    player.refresh();
  }
}
