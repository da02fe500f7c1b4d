// The address holds the page and what was changed on it, as in #page=2&noise=0.3&right.radius=2&seed=7.

import { data } from "../data.js";
import { checkValue } from "../flock.js";
import { notify } from "./notice.js";

/** @import {Values} from "../flock.js" */
/** @import {Session} from "../model/session.js" */

const RIGHT = "right.";
/** Safari refuses more than 100 changes of the address in half a minute. */
const WRITE_DELAY_MS = 350;

/** @param {string} text */
export function checkedSeed(text) {
  if (/^\d{1,19}$/.test(text) && BigInt(text) < 2n ** 63n) return String(BigInt(text));
  throw new Error(`seed must be a whole number from 0 to ${2n ** 63n - 1n}, not ${text.slice(0, 40)}.`);
}

/**
 * Open what an address says. What is wrong in it is ignored, with a note.
 * @param {Session} session
 * @param {string} address
 */
export async function openAddress(session, address) {
  /** @type {string[]} */
  const problems = [];
  /** @type {(error: unknown) => void} */
  const ignore = (error) => void problems.push(/** @type {Error} */ (error).message);
  /** @type {Values[]} */
  const values = [{}, {}];
  let [number, seed] = [0, ""];
  for (const [key, text] of new URLSearchParams(new URL(address).hash.slice(1))) {
    try {
      if (key === "seed") seed = checkedSeed(text);
      else if (key === "page") number = checkedPage(text);
      else {
        const right = key.startsWith(RIGHT);
        const [name, value] = [key.slice(right ? RIGHT.length : 0), parsed(text)];
        checkValue(data.bundle, name, value);
        values[Number(right)][name] = value;
      }
    } catch (error) {
      ignore(error);
    }
  }
  for (const name of Object.keys(values[1]).filter((name) => !data.pages[number].differs.includes(name))) {
    problems.push(`There is no second flock that differs in ${name}.`);
    delete values[1][name];
  }
  const atStart = !data.pages[number].flocks[0].step;
  const opened = session.open(number);
  const changes = values.map((each, side) => session.change(each, { rightOnly: side > 0 }).catch(ignore));
  // At step 0 the flock starts with the values, as with `--set`.
  const restarts = seed || (atStart && values.some((each) => Object.keys(each).length));
  await Promise.all([opened, ...changes, restarts && session.restart(seed || undefined).catch(ignore)]);
  if (problems.length) notify(`Part of the address was ignored. ${problems.slice(0, 3).join(" ")}`, { error: true });
}

/** @param {Session} session */
export function keepInAddress(session) {
  let timer = 0;
  const write = () => {
    const [left, right] = session.changed.map((values) => Object.entries(values));
    const pairs = [
      ...(session.number ? [["page", session.number + 1]] : []),
      ...left,
      ...right.map(([name, value]) => [RIGHT + name, value]),
      ...(session.seed === null ? [] : [["seed", session.seed]]),
    ];
    const parts = pairs.map(([name, value]) => `${name}=${typeof value === "string" ? value : JSON.stringify(value)}`);
    timer = 0;
    try {
      history.replaceState(null, "", location.href.split("#")[0] + (parts.length ? `#${parts.join("&")}` : ""));
    } catch {
      // Some sandboxed frames have no address to keep.
    }
  };
  session.addEventListener("state", () => (timer ||= setTimeout(write, WRITE_DELAY_MS)));
}

/** @param {string} text */
function checkedPage(text) {
  if (/^\d+$/.test(text) && data.pages[Number(text) - 1]) return Number(text) - 1;
  throw new Error(`There is no page ${text.slice(0, 40)}.`);
}

/** @param {string} text */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim() && Number.isFinite(Number(text)) ? Number(text) : text;
  }
}
