// The assessor's choices, beside the results.

import { button, checkBox, element, field, folded, form, removable, select, textBox, ticked } from "./dom.js";
import { columnChoices, optionControl } from "./options.js";
import { addFiles, chooseFiles, editList, listOf, page, setAnswer, setUse, showProblem } from "./server.js";

const DUPLICATES = {
  "": "Leave them out",
  mean: "Average with the parent",
  max: "Take the higher",
  keep: "Keep as samples",
};
const LOCATIONS = { "": "Each result counts", mean: "Their mean counts once", max: "Their maximum counts once" };
const EPCS = { "": "The UCL", lesser: "The lesser of UCL and maximum" };
/** @type {Record<string, string>} */
const RULES = {
  auto: "ProUCL 3.0; 5.2 with nondetects",
  "proucl-3.0": "ProUCL 3.0",
  "proucl-5.2": "ProUCL 5.2",
  calibrated: "Calibrated (not EPA's)",
  incremental: "Incremental samples",
};

/** @param {string} title @param {...(import("./dom.js").Child | import("./dom.js").Child[])} children */
const part = (title, ...children) => element("fieldset", {}, element("legend", {}, title), ...children);

/** @param {boolean} isForTrends */
export function choices(isForTrends) {
  const { recipe, reading } = page.state;
  const analysis = recipe.analysis || {};
  /** @param {string} words @param {string[]} path @param {Record<string, string>} among @param {string} value */
  const choice = (words, path, among, value = "") =>
    field(
      words,
      select(path.join("-"), among, value in among ? value : "", own => setAnswer(path, own)),
    );
  const rules = Object.fromEntries(
    page.vocabulary.rules.map(name => [name === "auto" ? "" : name, RULES[name] || name]),
  );
  const seasons = Object.fromEntries(
    page.vocabulary.seasons.map(name =>
      name === "none" ? ["", "All other results"] : [name, `The same ${name} of the year`],
    ),
  );
  return [
    part("Areas or wells", areas()),
    isForTrends &&
      part(
        "Trends",
        choice("Compare each result with", ["analysis", "season"], seasons, analysis.season),
        optionControl("date_order", "trend"),
      ),
    part(
      "Samples",
      (recipe.depth || (reading && reading.has_depths)) &&
        field(
          "Only these depths",
          textBox("depth", recipe.depth, text => setAnswer(["depth"], text), "such as 0-2 ft"),
        ),
      choice("Field duplicates", ["replicates"], DUPLICATES, recipe.replicates),
      !isForTrends &&
        choice("Several results at a location", ["analysis", "per_location"], LOCATIONS, analysis.per_location),
    ),
    !isForTrends &&
      part(
        "Compare with",
        fileChoice(
          "screening_levels",
          "Screening levels",
          "A table of Analyte, CAS, Unit, and a column for each level, such as Resident and Worker.",
        ),
        fileChoice("background", "Background", "A second file, or an area above."),
      ),
    part("Totals", totals()),
    !isForTrends &&
      part(
        "Rules",
        choice("The rules that pick the limit", ["analysis", "rules"], rules, analysis.rules),
        choice("The EPC is", ["analysis", "epc"], EPCS, analysis.epc),
      ),
    overrides(),
  ];
}

function areas() {
  const { recipe, reading } = page.state;
  const by = listOf(recipe.by);
  const unused = columnChoices().filter(([key]) => !by.includes(key));
  const adding = select("by", [["", by.length ? "Add a column…" : "Choose a column…"], ...unused], "", key =>
    editList("by", all => [...all, key]),
  );
  const [[column, labels] = ["", []]] = Object.entries(reading ? reading.areas : {});
  const uses = labels.filter(Boolean).map(label => areaUse(column, label));
  return [
    ...by.map(key => removable(key, () => editList("by", all => all.filter(own => own !== key)))),
    field(by.length ? "Also separate the results by" : "Separate the results by", adding),
    ...(uses.length > 5 ? [folded("uses", `Use of each area (${uses.length})`, uses)] : uses),
    (labels.length > 1 || recipe.exposure_units) && exposureUnits(labels.filter(Boolean)),
  ];
}

/** @param {string} column @param {string} label */
function areaUse(column, label) {
  const { analysis = {}, where } = page.state.recipe;
  const isLeftOut = listOf(where).includes(`${column}!=${label}`);
  const use = listOf(analysis.background).includes(`${column}=${label}`) ? "background" : isLeftOut ? "out" : "site";
  const uses = { site: "Site", background: "Background", out: "Left out" };
  const control = select(`use-${label}`, uses, use, chosen => setUse(column, label, chosen));
  return element("label", { className: "inline" }, element("span", {}, label), control);
}

/** @param {HTMLElement} members @param {(chosen: string[]) => unknown} action */
const withTicked = (members, action) =>
  ticked(members).length ? action(ticked(members)) : showProblem("Tick some first.");

/** @param {string[]} labels */
function exposureUnits(labels) {
  const units = Object.entries(page.state.recipe.exposure_units || {});
  const name = element("input", { required: true, value: `Unit ${units.length + 1}` });
  const members = element(
    "div",
    { className: "many" },
    labels.map(label => checkBox(`pool-${label}`, label, false)),
  );
  return folded(
    "units",
    `Pool areas into a unit${units.length ? ` (${units.length})` : ""}`,
    units.map(([own, held]) => removable(`${own}: ${held.join(", ")}`, () => setAnswer(["exposure_units", own], null))),
    form(
      "Pool them",
      () => withTicked(members, held => setAnswer(["exposure_units", name.value.trim()], held)),
      members,
      field("Name of the unit", name),
    ),
  );
}

/** @param {string} key @param {string} words @param {string} hint */
function fileChoice(key, words, hint) {
  const stated = listOf((page.state.recipe.analysis || {})[key]);
  if (stated.length) return removable(`${words}: ${stated.join(", ")}`, () => setAnswer(["analysis", key], null));
  const choose = button(`${words}…`, () => chooseFiles(files => addFiles(files, key)), { id: key });
  return element("div", { className: "field" }, choose, element("small", {}, hint));
}

function totals() {
  const { recipe, reading } = page.state;
  const stated = listOf(recipe.totals);
  const builtins = Object.entries(page.vocabulary.totals).map(([builtin, words]) =>
    checkBox(
      `total-${builtin}`,
      words,
      stated.some(total => total.builtin === builtin),
      isOn =>
        editList("totals", all => (isOn ? [...all, { builtin }] : all.filter(total => total.builtin !== builtin))),
    ),
  );
  const analytes = [...new Set((reading ? reading.groups : []).map(group => group.analyte))];
  const name = element("input", { required: true, value: "Total" });
  const members = element(
    "div",
    { className: "many" },
    analytes.map(analyte => checkBox(`term-${analyte}`, analyte, false)),
  );
  const add = () =>
    withTicked(members, constituents => editList("totals", all => [...all, { name: name.value, constituents }]));
  return [
    ...builtins,
    ...stated
      .filter(total => !total.builtin)
      .map(total => removable(total.name, () => editList("totals", all => all.filter(own => own.name !== total.name)))),
    folded("own-total", "A sum of your own", form("Add them up", add, members, field("Name of the total", name))),
  ];
}

function overrides() {
  const stated = listOf(page.state.recipe.overrides).map((own, at) => {
    const what = own.method ? `use ${own.method}` : `leave out ${listOf(own.leave_out).join(", ")}`;
    const whose = [own.analyte || "All analytes", ...listOf(own.group)].join(", ");
    const words = `${at + 1}. ${whose}: ${what}. ${own.reason}`;
    return removable(words, () => editList("overrides", all => all.filter((_, other) => other !== at)));
  });
  return stated.length > 0 && part("Your judgment", stated);
}
