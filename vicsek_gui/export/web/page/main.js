// Builds the parts, runs the animation, and offers `window.vicsek`.

import { data } from "./data.js";
import { skyLoaded } from "./drawing/sky.js";
import { SLOW_MS, Session } from "./model/session.js";
import { keepInAddress, openAddress } from "./ui/address.js";
import { Charts } from "./ui/charts.js";
import { Collector } from "./ui/collector.js";
import { byId, numberText, setText, show } from "./ui/dom.js";
import { LessonBar } from "./ui/lesson_bar.js";
import { complain, notify } from "./ui/notice.js";
import { Panel } from "./ui/panel.js";
import { showRuleCard } from "./ui/rule_card.js";
import { Stage } from "./ui/stage.js";
import { applyTheme } from "./ui/theme.js";
import { connectToolbar, showPlaying } from "./ui/toolbar.js";

/** @import {Values} from "./flock.js" */

const CHART_EVERY_MS = 90;
const SLOW_NOTICE = "These values make a step very slow.";
/** A module that only declares a SIMD type. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];

/** @param {Session} session */
function animate(session) {
  const { player } = session;
  const [stage, panel, charts, collector] = [
    new Stage(session),
    new Panel(session),
    new Charts(session),
    new Collector(session),
  ];
  let [before, chartedAt, chartsStale, slow, slowAt] = [performance.now(), 0, true, false, 0];
  /** @type {unknown[]} */
  let drawn = [];
  const resized = new ResizeObserver(() => (stage.stale = true));
  for (const canvas of document.querySelectorAll("canvas")) resized.observe(canvas);

  /** @param {number} now */
  function tick(now) {
    requestAnimationFrame(tick);
    // The sliders first: a glide's next command makes the frames out of date again.
    const fits = player.frames.length === session.page.flocks.length && player.histories.length > 0;
    if (fits) panel.update();
    const theme = applyTheme(session.look);
    const shown = [player.frames, session.look, theme];
    session.tick(Math.min(Math.max(now - before, 0) / 1000, 0.25));
    before = now;
    showPlaying(player.playing);
    setText(byId("replaying"), player.behind ? `Flying to step ${numberText(session.page.flocks[0].step)}…` : "");
    const wasSlow = slow;
    slow = player.engine.busyFor > SLOW_MS;
    if (slow) slowAt = now;
    if (slow && !wasSlow) notify(SLOW_NOTICE, { offer: ["Give up and reset", () => giveUp(session)] });
    if (now - slowAt > 2 * SLOW_MS && byId("notice-text").textContent === SLOW_NOTICE) notify("");
    if (!fits) return;
    if (stage.stale || stage.inSlowMotion || shown.some((each, k) => each !== drawn[k])) {
      [drawn, chartsStale] = [shown, true];
      stage.draw(theme);
    }
    if (chartsStale && (now - chartedAt > CHART_EVERY_MS || !player.playing)) {
      [chartedAt, chartsStale] = [now, false];
      charts.draw(theme);
      collector.draw(theme);
      showRuleCard(player.frames, stage.side);
      stage.describe();
    }
  }
  requestAnimationFrame(tick);
}

/** @param {Session} session */
function giveUp(session) {
  notify("");
  session.player.replaceEngine();
  session.open(session.number).catch(complain);
}

/**
 * The calls of `window.vicsek` run one after another, once the page is ready.
 * @param {Session} session
 * @param {Promise<void>} ready
 */
function publicInterface(session, ready) {
  const { player } = session;
  /** @type {Promise<unknown>} */
  let last = ready;
  /** @template Result @param {() => Promise<Result>} call */
  const inTurn = (call) => {
    const result = last.catch(() => ready).then(call);
    last = result;
    return result;
  };
  /** @param {() => unknown} action */
  const act = (action) => inTurn(async () => void (await action(), await player.fetch(0)));
  return {
    ready,
    pause: () => act(() => (player.playing = false)),
    play: () => act(() => (player.playing = true)),
    restart: () => act(() => session.restart()),
    run: (/** @type {number} */ steps) => act(() => session.run(steps)),
    change: (/** @type {Values} */ values) => act(() => session.change(values)),
    step: () => inTurn(() => player.engine.call("step")),
    order: () => inTurn(() => player.engine.call("order")),
    fingerprint: (side = 0) => inTurn(() => player.engine.call("fingerprint", side)),
  };
}

/** @param {Session} session */
async function open(session) {
  setText(byId("description"), data.description);
  show(byId("description"), data.description);
  await skyLoaded;
  await Promise.all([session.player.engine.loaded, openAddress(session, location.href)]);
  while (await session.player.fetch(0));
  if (!data.lesson && !session.player.playing && !byId("notice-text").textContent) {
    notify(`The flock waits at step ${numberText(session.player.frames[0].step)}. Press Play.`);
  }
}

// Otherwise, or if this script cannot even be parsed, the sentence about an old browser stays.
if ("DecompressionStream" in window && "WebAssembly" in window && WebAssembly.validate(new Uint8Array(SIMD_PROBE))) {
  const session = new Session(complain);
  show(byId("too-old"), false);
  show(byId("app"), true);
  applyTheme(session.look);
  new LessonBar(session);
  connectToolbar(session);
  animate(session);
  keepInAddress(session);
  addEventListener("hashchange", ({ newURL }) => openAddress(session, newURL).catch(complain));
  const ready = open(session);
  ready.catch((error) =>
    notify(`The flock cannot fly here. ${error.message}`, { offer: ["Reload", () => location.reload()] }),
  );
  Object.assign(window, { vicsek: publicInterface(session, ready) });
}
