// What can be said of the chosen cell, its column and its row.

import { button, byId, columnLetters, element, field, fill, inWords, select } from "./dom.js";
import { withoutFlags } from "./options.js";
import { change, editList, get, listOf, page, setOptions, setUse } from "./server.js";

/** @typedef {import("./types.js").Sheet} Sheet */
/** @typedef {import("./types.js").Column} Column */
/** @typedef {import("./types.js").Cell} Cell */

/** @type {Record<string, string>} */
const COMMON_ROLES = {
  value: "Results",
  analyte: "Names of analytes",
  unit: "Units",
  qualifier: "Qualifiers, such as U and J",
  limit: "Detection or reporting limits",
  detect: "Yes means detected",
  nondetect: "Yes means not detected",
  sample: "Names of samples",
  sample_type: "Types of sample",
  location: "Locations",
  date: "Dates",
  depth: "Depths",
  ignore: "Nothing about a result",
};

const MAY_BE_AREAS = ["", "ignore", "label", "place", "location", "sample", "date", "depth", "method"];

let asked = 0;

/** @param {number} index @param {?import("./grid.js").Place} place @param {() => void} close */
export async function inspect(index, place, close) {
  const mine = ++asked;
  const sheet = page.state.sheets[index];
  if (!place || !sheet || place.column >= sheet.columns.length) {
    fill(
      byId("inspector"),
      sheet &&
        element("p", { className: "quiet" }, "Is something marked wrongly? Click its cell, its column or its row."),
    );
    return;
  }
  const { row, column } = place;
  /** @type {?Cell} */
  const cell = row ? await get("cell", { sheet: index, row, column: Math.max(column, 0) }) : null;
  if (mine !== asked) return;
  const own = sheet.columns[column];
  fill(
    byId("inspector"),
    element(
      "div",
      { className: "panel" },
      button("Close", close, { className: "close" }),
      cell && own && aboutCell(`${columnLetters(column)}${row}`, cell, own),
      own && aboutColumn(sheet, column),
      cell && aboutRow(index, row, cell.sample),
    ),
  );
}

/** @param {string} name @param {Cell} cell @param {Column} column */
function aboutCell(name, { text, fate, group }, { key }) {
  const isResult = Boolean(group) || /detect|left out/.test(fate);
  const meanings = [["", "Choose…"], ...page.vocabulary.meanings.map(meaning => [meaning, inWords(meaning)])];
  const isCode = key && text && Number.isNaN(Number(text)) && text !== key && text.length < 40;
  const condition = `${key}=${text}`;
  return [
    element("h2", {}, `Cell ${name}: `, text ? element("q", {}, text) : "empty"),
    element("p", {}, fate && inWords(fate === "describing" ? "describes a result" : fate), group && `, in ${group}`),
    isCode &&
      field(
        "As a code, it means",
        select("meaning", meanings, "", meaning => setOptions({ flag: [`${text}=${meaning} in ${key}`] })),
      ),
    key &&
      text &&
      text !== key &&
      !isResult &&
      element(
        "div",
        { className: "buttons" },
        "Rows with this: ",
        button("Use only them", () => editList("where", all => [...all, condition])),
        button("Leave out", () => setUse(key, text, "out")),
        button("Background", () => setUse(key, text, "background")),
      ),
  ];
}

/** @param {Sheet} sheet @param {number} index */
function aboutColumn(sheet, index) {
  const { name, key, role, evidence } = sheet.columns[index];
  const title = element("h2", {}, `Column ${columnLetters(index)}`, name && ": ", name && element("q", {}, name));
  if (!key) return [title];
  const others = page.vocabulary.roles
    .filter(own => !(own in COMMON_ROLES))
    .sort()
    .map(own => [own, inWords(own)]);
  const roles = [...(role ? [] : [["", "Not known"]]), ...Object.entries(COMMON_ROLES), ...others];
  const results = sheet.columns
    .filter((column, at) => column.role === "value" && at !== index)
    .map(column => column.key);
  const owner = select("owner", [["*", "All the results"], ...results.map(own => [own, own])], "*");
  const hasOwners = sheet.layout === "wide" && results.length > 0;
  /** @param {string} chosen */
  const assign = chosen => {
    const of = hasOwners && page.vocabulary.companion_roles.includes(chosen) ? ` of ${owner.value}` : "";
    return setOptions({ role: [`${key}=${chosen}${of}`] });
  };
  owner.onchange = () => page.vocabulary.companion_roles.includes(role) && assign(role);
  const isGrouped = listOf(page.state.recipe.by).includes(key);
  const regroup = () => editList("by", all => (isGrouped ? all.filter(own => own !== key) : [...all, key]));
  return [
    title,
    field("It holds", select("role", roles, role, assign), evidence && `Going by: ${withoutFlags(evidence)}`),
    hasOwners && role !== "value" && field("If flags, limits or units, they are for", owner),
    (isGrouped || MAY_BE_AREAS.includes(role)) &&
      button(isGrouped ? "Stop separating the EPCs by it" : "Separate the EPCs by it", regroup, { id: "regroup" }),
  ];
}

/** @param {number} sheet @param {number} row @param {string} sample */
function aboutRow(sheet, row, sample) {
  /** @param {string} words @param {string} answer */
  const says = (words, answer) => button(words, () => change({ sheet, row, answer }));
  const ofSample = [
    button("Leave the sample out", () => setOptions({ leave_out: [sample] })),
    button("Use the sample", () => setOptions({ keep: [sample] })),
  ];
  const isRead = Boolean(page.state.sheets[sheet].layout);
  return [
    element("h2", {}, `Row ${row}`, sample && ": sample ", sample && element("q", {}, sample)),
    element(
      "div",
      { className: "buttons" },
      sample ? ofSample : isRead && says("Use the row", "keep"),
      isRead && says("Leave the row out", "leave_out"),
      says("It is the header", "header"),
      says("Results start here", "first"),
      says("Results end here", "last"),
    ),
  ];
}
