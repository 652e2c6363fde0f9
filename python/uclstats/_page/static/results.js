// The second screen: the filed tables of limits or of trends, or one group's own sheet.

import { choices } from "./choices.js";
import { button, byId, element, fill, folded, rendered } from "./dom.js";
import { groupSheet } from "./group.js";
import { noteList, withoutFlags } from "./options.js";
import { get, inTurn, page } from "./server.js";

/** @typedef {import("./types.js").Results} Results */

let known = /** @type {?{key: string, results: Results}} */ (null);
let tableTitle = "";
let scrolled = 0;
let entries = 0;

const kind = () => (location.hash === "#trends" ? "trends" : "limits");

/** @param {string} title of the group to show; none for the tables */
export const openGroup = (title, where = kind()) => sessionStorage.setItem(where, title);

/** @param {string} title */
async function go(title) {
  if (title) scrolled = byId("outcome").scrollTop;
  openGroup(title);
  await drawOutcome();
  byId("outcome").scrollTop = title ? 0 : scrolled;
}

/** @param {boolean} isEntered from another screen */
export function drawResults(isEntered) {
  const panel = byId("choices");
  fill(panel, choices(kind() === "trends"));
  if (panel.dataset.files !== String(page.state.files)) panel.scrollTop = 0;
  panel.dataset.files = String(page.state.files);
  return isEntered ? enter() : drawOutcome();
}

/** The old results must neither show nor take input before the new ones come. Unseen, they keep the scroll position. */
async function enter() {
  const own = ++entries;
  byId("outcome").style.visibility = "hidden";
  await drawOutcome();
  if (own === entries) byId("outcome").style.visibility = "";
}

function drawOutcome() {
  return inTurn(async () => {
    const { reading, refusal, version } = page.state;
    try {
      if (!reading) throw new Error(refusal ? refusal.text : "There are no data.");
      const title = sessionStorage.getItem(kind());
      const group = title && (await get("group", { kind: kind(), title }));
      if (group)
        return fill(
          byId("outcome"),
          openQuestions(),
          groupSheet(group, () => go("")),
        );
      const key = `${kind()} ${version}`;
      if (!known || known.key !== key) known = { key, results: await get("results", { kind: kind() }) };
      return fill(byId("outcome"), openQuestions(), tables(known.results));
    } catch (error) {
      return fill(
        byId("outcome"),
        element(
          "div",
          { className: "panel doubt" },
          element("h2", {}, "The results were not worked out"),
          element("p", {}, withoutFlags(/** @type {Error} */ (error).message)),
          element(
            "p",
            {},
            "You can undo the last change, alter a choice here, or ",
            element("a", { href: "#data" }, "go back to the data"),
            ".",
          ),
          reading && button("Try again", drawOutcome),
        ),
      );
    }
  });
}

export function openQuestions() {
  const count = page.state.reading ? page.state.reading.questions.length : 0;
  const words = count > 1 ? `${count} questions about the data are` : "A question about the data is";
  return (
    count > 0 &&
    element(
      "p",
      { className: "panel doubt" },
      `${words} still open, and could change these numbers. `,
      element("a", { href: "#data" }, "See the data"),
    )
  );
}

/** @param {Results} results */
function tables({ tables: all, rules, notes, titles }) {
  const shown = all.find(table => table.title === tableTitle) || all[0];
  const content = rendered(shown.html);
  content.onclick = event => {
    const row = /** @type {HTMLElement} */ (event.target).closest("tr[data-group]");
    if (row instanceof HTMLElement) {
      event.preventDefault();
      go(titles[Number(row.dataset.group)]);
    }
  };
  const search = element("input", {
    type: "search",
    placeholder: "Find an analyte or an area",
    ariaLabel: "Find an analyte or an area",
  });
  search.oninput = () => filter(content, search.value);
  /** @param {string} title */
  const choose = title => {
    tableTitle = title;
    drawOutcome();
  };
  return [
    element(
      "div",
      { className: "tabs" },
      all.map(({ title }, at) =>
        button(title, () => choose(title), {
          className: "tab",
          id: `table-${at}`,
          ariaPressed: String(title === shown.title),
        }),
      ),
    ),
    element(
      "div",
      { className: "bar" },
      search,
      element("span", { className: "quiet" }, "Click a row for its reason, plots and data."),
      element("a", { href: "#save", className: "primary next" }, "Save"),
    ),
    content,
    rules && element("p", { className: "quiet" }, `Rules: ${rules}`),
    folded("result-notes", "Notes on the whole", noteList(notes)),
  ];
}

/** @param {HTMLElement} content @param {string} text */
function filter(content, text) {
  const words = text.toLowerCase().split(/\s+/);
  for (const table of /** @type {NodeListOf<HTMLTableElement>} */ (content.querySelectorAll("table.listing"))) {
    const rows = [...table.tBodies[0].rows];
    const place = (table.rows[0].cells[0].lastChild || table).textContent;
    for (const row of rows)
      row.hidden = !words.every(word => `${place} ${row.cells[0].textContent}`.toLowerCase().includes(word));
    table.hidden = rows.every(row => row.hidden);
  }
}
