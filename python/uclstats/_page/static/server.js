// The state, which the server holds, and the ways to change it.

import { byId, element } from "./dom.js";

/** @typedef {import("./types.js").State} State */

const QUIET_MILLISECONDS = 400;

export const page = {
  state: /** @type {State} */ ({}),
  vocabulary: /** @type {import("./types.js").Vocabulary} */ ({}),
  draw: () => {},
};

/** @param {string} path @param {Record<string, string | number>} query @param {RequestInit} init */
export async function request(path, query = {}, init = {}) {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  const response = await fetch(`api/${path}?${search}`, init).catch(error => {
    throw error.name === "AbortError"
      ? new Error("Cancelled. Nothing was changed.")
      : new Error("uclstats has stopped, or could not read that file. If it has stopped, start it again.");
  });
  if (response.ok) return response;
  const refusal = await response
    .json()
    .catch(() => ({ error: "uclstats met a fault of its own; nothing was changed." }));
  throw new Error(refusal.error);
}

/** @param {string} path @param {Record<string, string | number>} query */
export const get = async (path, query = {}) => (await request(path, query)).json();

/** @param {string} text */
export function showProblem(text) {
  byId("problem").children[0].textContent = text;
  byId("problem").hidden = !text;
}

let waiting = 0;
let queue = /** @type {Promise<unknown>} */ (Promise.resolve());

/**
 * One piece of work at a time, in the order asked. If it lasts, its progress shows and it can be cancelled.
 * @template Outcome
 * @param {(signal: AbortSignal) => Promise<Outcome>} work
 */
export function inTurn(work) {
  document.body.ariaBusy = String(++waiting > 0);
  const outcome = queue.then(() => withProgress(work));
  queue = outcome.catch(() => null).then(() => (document.body.ariaBusy = String(--waiting > 0)));
  return outcome;
}

/** @template Outcome @param {(signal: AbortSignal) => Promise<Outcome>} work */
async function withProgress(work) {
  const [words, bar, cancel] = /** @type {HTMLElement[]} */ ([...byId("busy").children]);
  const uploads = new AbortController();
  let isRunning = true;
  cancel.onclick = () => {
    uploads.abort();
    request("cancel", {}, { method: "POST" });
  };
  const timer = setInterval(async () => {
    const [description, share] = (await get("progress").catch(() => null)) || ["Working", null];
    words.textContent = `${description}…`;
    if (share === null) bar.removeAttribute("value");
    else bar.setAttribute("value", share);
    byId("busy").hidden = !isRunning;
  }, QUIET_MILLISECONDS);
  try {
    return await work(uploads.signal);
  } finally {
    isRunning = false;
    clearInterval(timer);
    byId("busy").hidden = true;
  }
}

/**
 * `make` gives the change when its turn comes, so that it builds on those before it.
 * @param {object | ((signal: AbortSignal) => object | Promise<object>)} make
 * @returns {Promise<boolean>} whether it was made
 */
export function change(make) {
  return inTurn(async signal => {
    try {
      const body = JSON.stringify({
        ...(make instanceof Function ? await make(signal) : make),
        version: page.state.version,
      });
      page.state = await (await request("change", {}, { method: "POST", body })).json();
      showProblem(page.state.notice);
      return true;
    } catch (error) {
      showProblem(/** @type {Error} */ (error).message);
      page.state = await get("state").catch(() => page.state);
      return false;
    } finally {
      page.draw();
    }
  });
}

/** @param {object} options as the command's flags would give them */
export const setOptions = options => change({ options });

/** @param {string[]} path a key of the recipe @param {unknown} value null takes it away */
export const setAnswer = (path, value) => change({ answers: [[path, value]] });

/** @param {string} key a list of the recipe @param {(items: any[]) => any[]} edit */
export const editList = (key, edit) =>
  change(() => ({ answers: [[[key], edit(listOf(page.state.recipe[key]))]], expects_effect: key !== "overrides" }));

/** @param {any} value @returns {any[]} */
export const listOf = value => (value === undefined ? [] : [value].flat());

/** @param {File[]} files @param {string | string[]} purposes one for all, or one for each */
export function addFiles(files, purposes) {
  return change(async (/** @type {AbortSignal} */ signal) => {
    const held = [];
    for (const [at, file] of files.entries()) {
      const response = await request("upload", { name: file.name }, { method: "POST", body: file, signal });
      held.push([await response.json(), Array.isArray(purposes) ? purposes[at] : purposes]);
    }
    return { files: held };
  });
}

/** @param {string} column @param {string} label @param {string} use "site", "background" or "out" */
export function setUse(column, label, use) {
  const [asBackground, asLeftOut] = [`${column}=${label}`, `${column}!=${label}`];
  return change(() => {
    const { analysis = {}, where } = page.state.recipe;
    const background = listOf(analysis.background).filter(own => own !== asBackground);
    // Background is areas of one column, or else files.
    const areas = [...background.filter(own => own.startsWith(`${column}=`)), asBackground];
    const conditions = listOf(where).filter(own => own !== asLeftOut);
    return {
      answers: [
        [["analysis", "background"], use === "background" ? areas : background],
        [["where"], use === "out" ? [...conditions, asLeftOut] : conditions],
      ],
    };
  });
}

/** @param {(files: File[]) => unknown} action */
export function chooseFiles(action) {
  const input = element("input", { type: "file", multiple: true });
  input.onchange = () => input.files && input.files.length && action([...input.files]);
  input.click();
}
