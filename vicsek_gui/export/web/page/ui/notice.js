// One line for notes and errors, which a screen reader reads out.

import { Abandoned } from "../model/engine.js";
import { byId, setText, show } from "./dom.js";

const SHOWN_MS = 9000;
let timer = 0;

/** @param {string} text @param {{error?: boolean, offer?: [string, () => void]}} [details] */
export function notify(text, { error = false, offer } = {}) {
  clearTimeout(timer);
  setText(byId("notice-text"), text);
  byId("notice").className = !text ? "empty" : error ? "error" : "";
  show(byId("notice-close"), text);
  show(byId("notice-offer"), offer);
  if (offer) [byId("notice-offer").textContent, byId("notice-offer").onclick] = offer;
  else if (text) timer = setTimeout(() => notify(""), SHOWN_MS + 30 * text.length);
}

/** @param {unknown} error */
export function complain(error) {
  if (!(error instanceof Abandoned)) notify(error instanceof Error ? error.message : String(error), { error: true });
}

byId("notice-close").onclick = () => notify("");
