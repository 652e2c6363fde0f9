// The third screen: the title block, the files, and the command that makes the same ones.

import { button, byId, element, field, fill, inWords, textBox } from "./dom.js";
import { openQuestions } from "./results.js";
import { inTurn, page, request, setAnswer, showProblem } from "./server.js";

const OUTPUTS = {
  workbook: ["Workbook", "The filed tables, ready to print, and every value with the cell that it came from."],
  report: ["Report", "The same tables, with each group's reason and plots. It opens in any browser."],
  proucl: ["ProUCL sheet", "The data as used, for a reviewer to check in ProUCL."],
  recipe: ["Recipe", "Your answers and choices. Drop it here with the next delivery."],
};

/** @param {string} name */
function download(name) {
  inTurn(async () => {
    const href = URL.createObjectURL(await (await request("save", { name })).blob());
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
    byId("saved").textContent = `${name} is with your browser's downloads.`;
  }).catch(error => showProblem(error.message));
}

export function drawSave() {
  const { recipe, saving, reading } = page.state;
  const title = ["project", "site", "author", "date"].map(key =>
    field(
      inWords(key),
      textBox(`report-${key}`, (recipe.report || {})[key], text => setAnswer(["report", key], text)),
    ),
  );
  const outputs = Object.entries(OUTPUTS).map(([kind, [name, about]]) =>
    element(
      "div",
      { className: "card" },
      element("h3", {}, name),
      element("p", {}, about),
      button(`Save the ${kind === "proucl" ? name : kind}`, () => download(saving.outputs[kind]), {
        id: `save-${kind}`,
        className: kind === "workbook" ? "primary" : "",
        disabled: !reading && kind !== "recipe",
      }),
    ),
  );
  const hasDates = Boolean(reading && reading.has_dates);
  const trends = ["workbook", "report"].map(kind =>
    button(`Save the trends' ${kind}`, () => download(saving.outputs[`trend_${kind}`]), { id: `save-trend-${kind}` }),
  );
  const screen = byId("screen-save");
  // Redrawing would wipe what is being typed into the next box, or swallow the click that ended the typing.
  const drawn = JSON.stringify([saving, hasDates, reading && reading.questions]);
  if (screen.dataset.drawn === drawn) {
    for (const key of ["project", "site", "author", "date"]) {
      const box = /** @type {HTMLInputElement} */ (byId(`report-${key}`));
      if (box !== document.activeElement) box.value = (recipe.report || {})[key] || "";
    }
    return;
  }
  screen.dataset.drawn = drawn;
  fill(
    screen,
    openQuestions(),
    element("h2", {}, "The title block"),
    element("div", { className: "cards" }, title),
    element("h2", {}, "The files"),
    element("div", { className: "cards" }, outputs),
    hasDates && element("div", { className: "buttons" }, trends),
    element("p", { id: "saved", role: "status" }),
    element("h2", {}, "To repeat this without the page"),
    element(
      "p",
      {},
      "Put the recipe in a folder with ",
      saving.inputs.flatMap((name, at) => [at > 0 && ", ", button(name, () => download(name), { className: "link" })]),
      ", and run:",
    ),
    element("pre", { id: "command" }, saving.command),
    hasDates && element("pre", { id: "trend-command" }, saving.trend_command),
  );
}
