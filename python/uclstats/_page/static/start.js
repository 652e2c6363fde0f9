// The ways in: dropped or chosen files, a pasted column, and the example.

import { byId, field, fill, select } from "./dom.js";
import { addFiles, change, chooseFiles, listOf, page } from "./server.js";

const PURPOSES = { screening_levels: "Screening levels", background: "Background results" };

/**
 * The page never guesses what a file is for: with several tables, or with data open already, it asks.
 * @param {File[]} files
 */
export function receive(files) {
  const { files: present, recipe } = page.state;
  const { background, screening_levels: levels } = recipe.analysis || {};
  const tables = files.filter(
    file => !/\.toml$/i.test(file.name) && ![...listOf(background), levels].includes(file.name),
  );
  if (!tables.length || (tables.length === 1 && !present.length)) return open(files, "data");
  const asData = present.length
    ? [
        ["data", "Results that replace the data"],
        ["more", "Results that add to the data"],
      ]
    : [["data", "The site's results"]];
  const controls = new Map(
    tables.map((file, at) => [file, select(`purpose-${at}`, [...asData, ...Object.entries(PURPOSES)], "data")]),
  );
  fill(
    byId("purposes"),
    [...controls].map(([file, control]) => field(file.name, control)),
  );
  const dialog = /** @type {HTMLDialogElement} */ (byId("delivery"));
  dialog.returnValue = "";
  dialog.onclose = () =>
    dialog.returnValue &&
    open(
      files,
      files.map(file => (controls.get(file) || { value: "data" }).value),
    );
  return dialog.showModal();
}

/** @param {File[]} files @param {string | string[]} purposes */
function open(files, purposes) {
  if (listOf(purposes).some(purpose => !(purpose in PURPOSES))) location.hash = "data";
  addFiles(files, purposes);
}

/** @param {(title: string) => void} showGroup */
export function listenForFiles(showGroup) {
  addEventListener("dragover", event => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  addEventListener("drop", event => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    if (event.dataTransfer && event.dataTransfer.files.length) receive([...event.dataTransfer.files]);
  });
  byId("choose").onclick = () => chooseFiles(receive);
  byId("example").onclick = () => {
    location.hash = "data";
    change({ start: "example" });
  };

  const box = /** @type {HTMLTextAreaElement} */ (byId("pasted"));
  /** @param {string} text */
  const analyse = async text => {
    if (!(await addFiles([new File([`${text.trimEnd()}\n`], "pasted.txt")], "data"))) return;
    box.value = "";
    const { reading } = page.state;
    if (reading && reading.groups.length === 1) showGroup(reading.groups[0].title);
    location.hash = reading ? "results" : "data";
  };
  byId("paste").onsubmit = event => {
    event.preventDefault();
    analyse(box.value);
  };
  addEventListener("paste", event => {
    const text = event instanceof ClipboardEvent && event.clipboardData ? event.clipboardData.getData("text") : "";
    if (!page.state.files.length && !box.value && text.trim().includes("\n")) {
      event.preventDefault();
      analyse(text);
    }
  });
}
