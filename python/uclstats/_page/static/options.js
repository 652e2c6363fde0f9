// A control for each reading option, and the list of what the recipe answers.

import { element, field, inWords, removable, select, textBox } from "./dom.js";
import { page, setAnswer, setOptions } from "./server.js";

const FIRST_RESORT = ["header_row", "separator", "encoding", "analyte_column", "value_column"];

/** The columns of any sheet, each with its name and its first cell. */
export function columnChoices() {
  const columns = page.state.sheets.filter(sheet => sheet.layout !== "not read").flatMap(sheet => sheet.columns);
  const named = new Map(columns.map(({ key, example }) => [key, example ? `${key} (${example})` : key]));
  return [...named].filter(([key]) => key);
}

/** @param {string} name @param {string} prefix tells apart the controls of one option */
export function optionControl(name, prefix = "option") {
  const { choices, help, metavar, multiple, is_number: isNumber } = page.vocabulary.options[name];
  const id = `${prefix}-${name}`;
  const value = multiple ? undefined : page.state.recipe[name];
  /** @param {string} text */
  const set = text => {
    if (!text) return multiple || setAnswer([name], null);
    return setOptions({ [name]: multiple ? [text] : isNumber && /^\d+$/.test(text) ? Number(text) : text });
  };
  const sheets = page.state.sheets.map(sheet => sheet.name).filter(Boolean);
  const listed =
    metavar === "COLUMN"
      ? columnChoices()
      : name === "sheet"
        ? sheets.map(own => [own, own])
        : choices.map(own => [own, own.replace("_", " ")]);
  const control = listed.length
    ? select(id, [["", multiple ? "Add…" : "Automatic"], ...listed], String(value || ""), set)
    : textBox(id, value, set, "Type, then press Enter");
  return field(inWords(name), control, help);
}

/**
 * The page has controls where the command has flags.
 * @param {string} text
 */
export function withoutFlags(text) {
  return text.replace(/--[a-z][a-z-]+/g, flag => {
    const name = flag.slice(2).replace(/-/g, "_");
    return name in page.vocabulary.options ? `“${inWords(name)}”` : flag;
  });
}

/**
 * The controls that a refusal speaks of.
 * @param {import("./types.js").Refusal} refusal
 */
export function controlsFor({ text, option }) {
  const { options } = page.vocabulary;
  const flags = /** @type {string[]} */ (text.match(/--[a-z][a-z-]+/g) || []);
  const named = Object.keys(options).filter(name => name === option || flags.includes(options[name].flag));
  const usable = FIRST_RESORT.filter(
    name => !["separator", "encoding"].includes(name) || !page.state.sheets.some(sheet => sheet.name),
  );
  const hasCells = page.state.sheets.length > 0;
  return (named.length || !hasCells ? named : usable).map(name => optionControl(name, "settle"));
}

/** @param {Record<string, any>} table @param {string[]} path @returns {HTMLElement[]} */
export function answersIn(table, path = []) {
  return Object.entries(table).flatMap(([key, value]) => {
    const own = [...path, key];
    if (!path.length && ["version", "sha256"].includes(key)) return [];
    const name = [inWords(own[0]), ...own.slice(1)].join(" › ");
    if (Array.isArray(value)) {
      return value.map((item, at) => {
        const words = item instanceof Object ? Object.values(item).flat().join(", ") : item;
        return removable(`${name}${item instanceof Object ? ` number ${at + 1}` : ""}: ${words}`, () =>
          setAnswer(
            own,
            value.filter((_, other) => other !== at),
          ),
        );
      });
    }
    return value instanceof Object
      ? answersIn(value, own)
      : [removable(`${name}: ${value}`, () => setAnswer(own, null))];
  });
}

/** @param {string[]} notes */
export const noteList = notes =>
  element(
    "ul",
    {},
    notes.map(note => element("li", {}, withoutFlags(note))),
  );
