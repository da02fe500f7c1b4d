// Play, Step, Restart and New seed, and the keys for all buttons.

import { byId, numberText, setText, show } from "./dom.js";
import { complain } from "./notice.js";

/** @import {Session} from "../model/session.js" */

/** @type {Record<string, string>} */
const KEYS = {
  ...{ " ": "play", ArrowRight: "step", r: "restart", n: "new-seed", t: "theme", PageDown: "next", PageUp: "back" },
  ...{ 1: "look-tool", 2: "predator-tool", 3: "obstacle-tool", 4: "stir-tool", b: "follow" },
  ...{ "+": "zoom-in", "=": "zoom-in", "-": "zoom-out", f: "fit" },
};

/** @param {Session} session */
export function connectToolbar(session) {
  const { player } = session;
  const readOut = async () => {
    await player.fetch(0);
    const orders = player.frames.map((frame) => frame.order.toFixed(2)).join(" and ");
    setText(byId("spoken"), `Step ${numberText(player.frames[0].step)}. Order ${orders}.`);
  };
  byId("play").onclick = () => {
    player.playing = !player.playing;
    player.refresh();
    if (!player.playing) readOut().catch(complain);
  };
  byId("step").onclick = () => {
    player.playing = false;
    session.run(1).then(readOut).catch(complain);
  };
  byId("restart").onclick = () => session.restart().catch(complain);
  byId("new-seed").onclick = () => session.restart(String(2 + Math.floor(Math.random() * 999_998))).catch(complain);
  byId("reset").onclick = () => session.open(session.number).catch(complain);
  show(byId("full-screen"), document.fullscreenEnabled);
  byId("full-screen").onclick = () =>
    (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()).catch(
      complain,
    );

  addEventListener("keydown", (event) => {
    const { key, target } = event;
    const button = KEYS[key.length === 1 ? key.toLowerCase() : key];
    /** @type {(selector: string) => boolean} */
    const within = (selector) => target instanceof Element && target.matches(selector);
    // A control keeps its own keys, but a clicker's must work wherever the focus is.
    const taken =
      (within("[type=text], select") && !key.startsWith("Page")) ||
      (within("[type=range]") && key === "ArrowRight") ||
      (within("button, summary") && key === " ") ||
      (key.startsWith("Page") && byId("lesson").hidden);
    if (!button || taken || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    byId(button).click();
  });
}

/** @param {boolean} playing */
export function showPlaying(playing) {
  setText(byId("play-text"), playing ? "Pause" : "Play");
  byId("play").classList.toggle("playing", playing);
}
