// What Python has worked out for this page.

/** @type {import("./types.js").Data} */
export const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
