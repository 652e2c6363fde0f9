// The steps, and what holds on all of them.

import { drawData } from "./data.js";
import { byId, element } from "./dom.js";
import { drawResults, openGroup } from "./results.js";
import { drawSave } from "./save.js";
import { change, get, inTurn, page, request, showProblem } from "./server.js";
import { listenForFiles } from "./start.js";

/** @type {Record<string, (isEntered: boolean) => unknown>} */
const SCREENS = { start: () => {}, data: drawData, results: drawResults, trends: drawResults, save: drawSave };
let shownBefore = "";

page.draw = () => {
  const { files, can_undo: canUndo, can_redo: canRedo, recipe, reading } = page.state;
  const wanted = location.hash.slice(1);
  const shown = !files.length ? "start" : wanted in SCREENS && wanted !== "start" ? wanted : "data";
  for (const screen of document.querySelectorAll("main > section")) {
    screen.toggleAttribute("hidden", screen.id !== `screen-${shown === "trends" ? "results" : shown}`);
  }
  byId("trends-tab").hidden = !(reading && reading.has_dates);
  for (const tab of byId("tabs").querySelectorAll("a")) tab.ariaCurrent = tab.hash === `#${shown}` ? "step" : null;
  byId("tabs").hidden = !files.length;
  byId("has-recipe").hidden = Object.keys(recipe).length < 2;
  byId("undo").toggleAttribute("disabled", !canUndo);
  byId("redo").toggleAttribute("disabled", !canRedo);
  byId("start-over").toggleAttribute("disabled", !files.length && byId("has-recipe").hidden);
  SCREENS[shown](shown !== shownBefore);
  shownBefore = shown;
};

/** @param {KeyboardEvent} event */
function onKey({ ctrlKey, metaKey, shiftKey, key, target }) {
  const isTyping =
    target instanceof HTMLTextAreaElement || (target instanceof HTMLInputElement && target.type !== "checkbox");
  if (!(ctrlKey || metaKey) || isTyping) return;
  if (key.toLowerCase() === "z") byId(shiftKey ? "redo" : "undo").click();
  if (key === "y") byId("redo").click();
}

async function quit() {
  if (page.state.files.length && !confirm("Quit? What you have not saved will be lost.")) return;
  await request("quit", {}, { method: "POST" }).catch(() => null);
  document.body.replaceChildren(element("p", { className: "ended" }, "uclstats has ended. You can close this tab."));
}

inTurn(async () => {
  [page.vocabulary, page.state] = await Promise.all([get("vocabulary"), get("state")]);
  byId("undo").onclick = () => change({ step: -1 });
  byId("redo").onclick = () => change({ step: 1 });
  byId("start-over").onclick = () => change({ start: "empty" });
  byId("quit").onclick = quit;
  byId("problem").onclick = ({ target }) => target instanceof HTMLButtonElement && showProblem("");
  addEventListener("keydown", onKey);
  addEventListener("hashchange", page.draw);
  listenForFiles(title => openGroup(title, "limits"));
  page.draw();
}).catch(error => showProblem(error.message));
