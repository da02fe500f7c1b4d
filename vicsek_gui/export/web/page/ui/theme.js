// The dark or light theme: the user's choice, else the page's, else the system's.

import { data } from "../data.js";
import { byId } from "./dom.js";

/** @import {Look} from "../types.js" */

const prefersLight = matchMedia("(prefers-color-scheme: light)");
let [chosen, shown] = ["", ""];
byId("theme").onclick = () => (chosen = shown === "dark" ? "light" : "dark");

/** Give the document the theme that is due, and return it. @param {Look} look */
export function applyTheme(look) {
  const theme = data.themes[chosen || look.theme || (prefersLight.matches ? "light" : "dark")];
  if (theme.name !== shown) {
    const { style } = document.documentElement;
    style.colorScheme = shown = theme.name;
    for (const [name, colour] of Object.entries(theme)) style.setProperty(`--${name}`, String(colour));
    theme.curves.forEach((colour, k) => style.setProperty(`--curve${k}`, colour));
  }
  return theme;
}
