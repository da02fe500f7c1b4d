// A lesson's question and explanation, Back and Next, and the caption or card over the flock.

import { data } from "../data.js";
import { byId, element, setAttribute, setText, show } from "./dom.js";
import { complain, notify } from "./notice.js";

/** @import {Session} from "../model/session.js" */
/** @import {Page} from "../types.js" */

const LONGEST_CARD_SECONDS = 4;

/** @param {Page} page */
const hasAnswer = (page) => Boolean(page.explain || page.then);

export class LessonBar {
  #shown = "";
  #cardTimer = 0;

  /** @param {Session} session */
  constructor(session) {
    this.session = session;
    show(byId("lesson"), data.lesson);
    // Unseen copies keep room for the longest text, so that the flock stays where it is from page to page.
    for (const text of data.pages.flatMap((page) => [page.ask, page.explain])) {
      const copy = element("div", { class: "prose spacer", "aria-hidden": "true" });
      copy.innerHTML = text;
      byId("texts").append(copy);
    }
    byId("next").onclick = () => this.forward();
    byId("back").onclick = () => this.back();
    session.addEventListener("page", () => this.#showTitles());
    session.addEventListener("state", () => this.#showText());
  }

  forward() {
    const { session } = this;
    if (this.#canExplain) return session.explain();
    const last = session.number === data.pages.length - 1;
    if (!last) this.#open(session.number + 1, { flyOn: true });
    else if (data.lesson) notify("That is the end of the lesson.", { offer: ["Start again", () => this.#open(0, {})] });
  }

  back() {
    const { session } = this;
    if (session.explained) session.backToQuestion().catch(complain);
    else if (session.number) this.#open(session.number - 1, { explained: hasAnswer(data.pages[session.number - 1]) });
  }

  get #canExplain() {
    const { page, explained } = this.session;
    return !explained && hasAnswer(page);
  }

  /** @param {number} number @param {{flyOn?: boolean, explained?: boolean}} how */
  #open(number, how) {
    notify("");
    this.session.open(number, how).catch(complain);
  }

  #showText() {
    const { page, number, explained } = this.session;
    const count = data.pages.length;
    const text = (explained && page.explain) || page.ask;
    // Python has rendered this from Markdown, with all HTML of the author's escaped.
    if (text !== this.#shown) byId("text").innerHTML = this.#shown = text;
    setText(byId("page-title"), page.title);
    setText(byId("place"), `${explained ? "Answer" : "Page"} ${number + 1} of ${count}`);
    setText(byId("next"), this.#canExplain ? "Explain" : number === count - 1 ? "Finish" : "Next");
    setAttribute(byId("back"), "aria-disabled", String(!explained && !number));
  }

  #showTitles() {
    const { page, number } = this.session;
    clearTimeout(this.#cardTimer);
    // A text that fades out keeps its words meanwhile.
    if (page.card) [byId("card-title").textContent, byId("card-caption").textContent] = [page.title, page.caption];
    else if (page.caption) byId("caption").textContent = page.caption;
    byId("card").classList.toggle("shown", page.card);
    byId("caption").classList.toggle("shown", !page.card && Boolean(page.caption));
    if (page.card && (page.ask || number === data.pages.length - 1)) {
      const seconds = Math.min(page.seconds, LONGEST_CARD_SECONDS);
      this.#cardTimer = setTimeout(() => byId("card").classList.remove("shown"), 1000 * seconds);
    }
  }
}
