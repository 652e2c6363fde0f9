// One group: its reason, plots and limits, its values, and the assessor's overrides.

import { showCell } from "./data.js";
import { button, element, field, form, rendered, select } from "./dom.js";
import { editList, listOf } from "./server.js";

/** @typedef {import("./types.js").Group} Group */
/** @typedef {Record<string, any>} Row */

/** @param {Group} group @param {() => void} close */
export function groupSheet(group, close) {
  const sheet = Object.assign(rendered(group.html), { className: "group" });
  const values = group.rows.filter(row => !row["No."].includes("-"));
  const pointed = element(
    "p",
    { id: "pointed", className: "quiet" },
    "Point at a value to see its sample. Click one of the site's to go to its cell.",
  );
  const charts = sheet.querySelector(".charts");
  if (charts instanceof HTMLElement) {
    charts.before(pointed);
    charts.onpointerover = ({ target }) => {
      if (target instanceof SVGCircleElement) pointed.textContent = target.textContent;
    };
    charts.onclick = ({ target }) => {
      const row = target instanceof SVGCircleElement && values[Number(target.dataset.value)];
      if (row) follow(row);
    };
  }
  return [
    button("← All groups", close, { id: "all-groups" }),
    element("h1", {}, group.title),
    sheet,
    element("h2", {}, "Your judgment"),
    element("p", { className: "quiet" }, "The filed table prints your reason beside what the rules chose."),
    element(
      "div",
      { className: "cards" },
      Object.keys(group.limits).length > 0 && chooseLimit(group),
      leaveOut(group, values),
    ),
    element("h2", {}, "Data as used"),
    values.length < group.n_values &&
      element("p", { className: "quiet" }, `These are the first ${values.length} values. The workbook has all.`),
    dataTable(group),
  ];
}

/**
 * To its cell, or if it was made of several, to them.
 * @param {Row} row
 */
function follow(row) {
  const line = document.getElementById(`value-${row["No."]}`);
  if (row.Row) {
    const column = [...row.Column].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1;
    showCell(row.File, row.Sheet || "", row.Row, column);
  } else if (line) {
    line.scrollIntoView({ block: "center" });
    line.focus();
  }
}

/** @param {Group} group */
function dataTable({ rows, headings }) {
  const shown = headings.filter(heading => !["File", "Sheet", "Row", "Column"].includes(heading));
  return element(
    "table",
    { className: "data" },
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        [...shown, "Cell"].map(heading => element("th", { scope: "col" }, heading)),
      ),
    ),
    element(
      "tbody",
      {},
      rows.map(row =>
        element(
          "tr",
          { id: `value-${row["No."]}`, tabIndex: -1, className: row["No."].includes("-") ? "part" : "" },
          shown.map(heading => element("td", {}, row[heading])),
          element("td", {}, row.Row && button(`${row.Column}${row.Row}`, () => follow(row), { className: "link" })),
        ),
      ),
    ),
  );
}

/**
 * @param {Group} group
 * @param {string} id
 * @param {string} words
 * @param {string[][]} among
 * @param {(chosen: string) => object} make
 */
function override(group, id, words, among, make) {
  const chosen = Object.assign(select(id, [["", "Choose…"], ...among], ""), { required: true });
  const reason = element("input", { id: `${id}-reason`, required: true, maxLength: 1000 });
  const subject = { analyte: group.analyte, group: group.labels };
  /** @param {any} other */
  const isRival = other =>
    id === "method" &&
    other.method &&
    other.analyte === subject.analyte &&
    String(listOf(other.group)) === String(subject.group);
  const add = () =>
    editList("overrides", all => [
      ...all.filter(other => !isRival(other)),
      { ...subject, ...make(chosen.value), reason: reason.value },
    ]);
  return Object.assign(form("Record it", add, field(words, chosen), field("Because", reason)), { className: "card" });
}

/** @param {Group} group */
const chooseLimit = group =>
  override(group, "method", "Use another limit", Object.entries(group.limits), method => ({ method }));

/** @param {Group} group @param {Row[]} values */
function leaveOut(group, values) {
  const words = values.map((row, at) => {
    const sample = [row.Sample, row["Pooled area"], row.Sampled, row.Depth].filter(Boolean).join(", ");
    return [String(at), `${sample}: ${row.Detected === "no" ? "<" : ""}${row.Value}`];
  });
  return override(group, "leave-out", "Leave out a result", words, at => {
    const { Sample: name, Sampled: date, Value: value } = values[Number(at)];
    const isShared = values.filter(row => row.Sample === name || row.Location === name).length > 1;
    return { leave_out: name, ...(isShared && { value: Number(value) }), ...(isShared && date && { date }) };
  });
}
