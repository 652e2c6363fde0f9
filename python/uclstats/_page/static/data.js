// The first screen: the sheet, the questions about it, and what each analyte came to.

import { button, byId, element, fill, folded, removable } from "./dom.js";
import { Grid } from "./grid.js";
import { inspect } from "./inspector.js";
import { answersIn, controlsFor, noteList, optionControl, withoutFlags } from "./options.js";
import { change, chooseFiles, page } from "./server.js";
import { receive } from "./start.js";

const grid = new Grid(drawInspector);
let chosenSheet = "";

/** @param {import("./types.js").Sheet} sheet */
const identity = sheet => JSON.stringify([sheet.file, sheet.name]);

function sheetIndex() {
  const { sheets } = page.state;
  const found = sheets.findIndex(sheet => identity(sheet) === chosenSheet);
  return found >= 0
    ? found
    : Math.max(
        sheets.findIndex(sheet => sheet.layout !== "not read"),
        0,
      );
}

async function drawInspector() {
  if (grid.selected) byId("beside").scrollTop = 0;
  await inspect(sheetIndex(), grid.selected, () => {
    grid.selected = null;
    drawData();
    grid.box.focus();
  });
}

export function drawData() {
  const { sheets, refusal, reading } = page.state;
  const index = sheetIndex();
  const shown = sheets[index] ? identity(sheets[index]) : "";
  grid.show(index, sheets[index]);
  if (grid.box.dataset.shown !== shown) grid.rewind();
  grid.box.dataset.shown = shown;
  fill(
    byId("sheet-tabs"),
    sheets.map((sheet, at) => sheetTab(sheet, at === index)),
    sheets[index] && sheetSwitch(sheets[index]),
  );
  fill(byId("asks"), refusal && refused(refusal), reading && questions(reading.questions));
  fill(byId("account"), settings(), reading && tally(reading));
  drawInspector();
}

/** @param {string} file @param {string} name @param {number} row @param {number} column */
export function showCell(file, name, row, column) {
  chosenSheet = JSON.stringify([file, name]);
  history.pushState(null, "", "#data");
  page.draw();
  grid.select({ row, column });
  grid.box.focus();
}

/** @param {import("./types.js").Sheet} sheet @param {boolean} isShown */
function sheetTab(sheet, isShown) {
  const hasSeveralFiles = page.state.sheets.some(other => other.file !== sheet.file);
  const name = sheet.name && !hasSeveralFiles ? sheet.name : [sheet.file, sheet.name].filter(Boolean).join(" › ");
  const choose = () => {
    chosenSheet = identity(sheet);
    drawData();
  };
  const words = name + (sheet.layout === "not read" ? " (not read)" : "");
  return button(words, choose, { className: "tab", ariaPressed: String(isShown), id: `sheet-${identity(sheet)}` });
}

/** @param {import("./types.js").Sheet} sheet */
function sheetSwitch(sheet) {
  const { sheets, files } = page.state;
  const own = sheets.filter(other => other.file === sheet.file);
  if (own.length < 2 || !files.includes(sheet.file)) return null;
  const read = own.filter(other => other.layout && other.layout !== "not read");
  const path = files.length > 1 ? ["tables", sheet.file, "sheet"] : ["sheet"];
  /** @param {string} words @param {import("./types.js").Sheet[]} chosen */
  const reads = (words, chosen) => button(words, () => change({ answers: [[path, chosen.map(other => other.name)]] }));
  const isRead = read.includes(sheet);
  return element(
    "span",
    { className: "buttons" },
    (read.length > 1 || !isRead) && reads("Read only this sheet", [sheet]),
    !isRead && read.length > 0 && reads("Read it too", [...read, sheet]),
    isRead &&
      read.length > 1 &&
      reads(
        "Do not read it",
        read.filter(other => other !== sheet),
      ),
  );
}

/** @param {import("./types.js").Refusal} refusal */
function refused(refusal) {
  const [title, advice] = refusal.is_of_choices
    ? ["One of your choices does not fit these data", "Undo it, or remove it below."]
    : ["This cannot be read yet", "If the fault is in the file, mend a copy in Excel and drop that."];
  return element(
    "div",
    { className: "panel doubt" },
    element("h2", {}, title),
    element("p", {}, withoutFlags(refusal.text)),
    !refusal.is_of_choices && controlsFor(refusal),
    element("p", { className: "quiet" }, advice),
  );
}

/** @param {string[]} texts */
function questions(texts) {
  return texts.map((text, question) => {
    const end = text.indexOf("? ") + 1;
    return element(
      "div",
      { className: "panel doubt" },
      element("h2", {}, `${question + 1}. ${text.slice(0, end)}`),
      element("p", {}, withoutFlags(text.slice(end))),
      element(
        "div",
        { className: "buttons" },
        button("Yes", () => change({ question, yes: true }), { id: `yes-${question}` }),
        button("No", () => change({ question, yes: false }), { id: `no-${question}` }),
      ),
    );
  });
}

/** @param {import("./types.js").Reading} reading */
function tally({ groups, counts }) {
  const headings = ["Analyte", "Detects", "Nondetects", "Left out", "EPC"];
  const { used, ...leftOut } = counts;
  const reasons = Object.entries(leftOut).map(([reason, count]) => `${reason}: ${count.toLocaleString("en")}`);
  return [
    element("a", { href: "#results", className: "primary next" }, "See the results"),
    element("h2", {}, `${used.toLocaleString("en")} results are used`),
    reasons.length > 0 && element("p", { className: "quiet" }, `Not among them: ${reasons.join("; ")}.`),
    element(
      "table",
      { id: "tally" },
      element(
        "thead",
        {},
        element(
          "tr",
          {},
          headings.map(heading => element("th", { scope: "col" }, heading)),
        ),
      ),
      element(
        "tbody",
        {},
        groups.map(group =>
          element(
            "tr",
            {},
            [group.title, group.detects, group.nondetects, group.left_out, group.epc].map(cell =>
              element("td", {}, cell),
            ),
          ),
        ),
      ),
    ),
  ];
}

function settings() {
  const { files, recipe, reading, refusal } = page.state;
  const answers = answersIn(recipe);
  const stated = folded("answers", `Your answers and choices (${answers.length})`, answers);
  stated.open = Boolean(refusal) && answers.length > 0;
  return element(
    "div",
    { className: "settings" },
    folded(
      "files",
      `Files (${files.length})`,
      files.map(name => removable(name, () => change({ remove: name }))),
      button("Add files or a recipe", () => chooseFiles(receive)),
    ),
    stated,
    reading && folded("notes", "How it was read", noteList(reading.notes)),
    folded(
      "options",
      "All reading options",
      Object.keys(page.vocabulary.options).map(name => optionControl(name)),
    ),
  );
}
