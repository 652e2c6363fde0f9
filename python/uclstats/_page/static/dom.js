// Building elements. Strings always become text; only `rendered` takes markup, which the server has escaped.

/** @typedef {Node | string | number | null | undefined | false} Child */

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {(Child | Child[])[]} children */
function nodes(children) {
  const present = children.flat().filter(child => child || child === 0);
  return present.map(child => (child instanceof Node ? child : String(child)));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, any>} properties
 * @param {...(Child | Child[])} children
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...nodes(children));
  return made;
}

/** @param {string} html */
export const rendered = html => element("div", { innerHTML: html });

/**
 * Replaces the content. What had the focus keeps it, and what was open stays open.
 * @param {HTMLElement} parent
 * @param {...(Child | Child[])} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement && parent.contains(document.activeElement) ? document.activeElement : null;
  const open = new Map([...parent.querySelectorAll("details")].map(details => [details.id, details.open]));
  parent.replaceChildren(...nodes(children));
  for (const details of parent.querySelectorAll("details")) details.open = open.get(details.id) || details.open;
  if (focused) {
    parent.tabIndex = -1;
    (document.getElementById(focused.id) || parent).focus({ preventScroll: true });
  }
}

/** @param {string} text @param {() => unknown} action @param {Record<string, any>} properties */
export const button = (text, action, properties = {}) =>
  element("button", { type: "button", onclick: action, ...properties }, text);

/** @param {string} text @param {HTMLElement} control @param {string} hint */
export const field = (text, control, hint = "") =>
  element("label", { className: "field" }, element("span", {}, text), control, hint && element("small", {}, hint));

/** @param {string} id @param {string} title @param {...(Child | Child[])} children */
export const folded = (id, title, ...children) =>
  element("details", { id }, element("summary", {}, title), ...children);

/**
 * @param {string} id
 * @param {Record<string, string> | string[][]} choices each value, with its words
 * @param {string} value
 * @param {(value: string) => unknown} action
 */
export function select(id, choices, value, action = () => null) {
  const pairs = Array.isArray(choices) ? choices : Object.entries(choices);
  const made = element(
    "select",
    { id },
    pairs.map(([own, text]) => element("option", { value: own }, text)),
  );
  made.value = value;
  // Arrow keys would make a change of every choice that they pass, so theirs wait for Enter or for leaving.
  let isStepping = false;
  let settled = value;
  const settle = () => made.value !== settled && action((settled = made.value));
  made.onkeydown = event => (isStepping = event.key !== "Enter") || setTimeout(settle);
  made.onpointerdown = () => !(isStepping = false);
  made.onchange = () => isStepping || settle();
  made.onblur = settle;
  return made;
}

/**
 * @param {string} id
 * @param {unknown} value
 * @param {(value: string) => unknown} action
 * @param {string} placeholder
 */
export function textBox(id, value, action, placeholder = "") {
  const made = element("input", { id, placeholder, value: value === undefined ? "" : String(value) });
  made.onchange = () => action(made.value.trim());
  return made;
}

/** @param {string} id @param {string} text @param {boolean} checked @param {(checked: boolean) => unknown} action */
export function checkBox(id, text, checked, action = () => null) {
  const box = element("input", { id, type: "checkbox", checked, value: text, onchange: () => action(box.checked) });
  return element("label", { className: "check" }, box, text);
}

/** @param {HTMLElement} parent */
export const ticked = parent => [...parent.querySelectorAll("input")].filter(box => box.checked).map(box => box.value);

/** @param {string} text @param {() => unknown} action @param {...(Child | Child[])} children */
export function form(text, action, ...children) {
  const made = element("form", {}, ...children, element("button", {}, text));
  made.onsubmit = event => {
    event.preventDefault();
    action();
  };
  return made;
}

/** @param {string} text @param {() => unknown} remove */
export const removable = (text, remove) =>
  element(
    "div",
    { className: "removable" },
    element("span", {}, text),
    button("Remove", remove, { ariaLabel: `Remove ${text}` }),
  );

/** @type {Record<string, string>} */
const WORDS = { cas: "CAS", value: "Results" };

/** @param {string} name a word of the recipe */
export const inWords = name => WORDS[name] || name[0].toUpperCase() + name.slice(1).replace(/_/g, " ");

/** @param {number} index counted from 0 @returns {string} */
export const columnLetters = index =>
  (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
