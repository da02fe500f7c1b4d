// The worker, in which all steps are taken, so that a slow one never freezes the page.

import { Flocks } from "./model/flocks.js";

const flocks = /** @type {Record<string, (...parts: unknown[]) => unknown>} */ (/** @type {unknown} */ (new Flocks()));
let queue = Promise.resolve();

// Each call gets one answer, in order.
onmessage = ({ data: [method, ...parts] }) => {
  queue = queue
    .then(() => flocks[method](...parts))
    .then(
      (result) => postMessage({ result }),
      (error) => postMessage({ error: String(error?.message ?? error) }),
    );
};
