// The ways in: dropped or chosen files, a pasted column, and the example.

import { byId } from "./dom.js";
import { addFiles, change, chooseFiles, listOf, page } from "./server.js";

/** @param {File[]} files */
export function receive(files) {
  const { files: present, recipe } = page.state;
  const { background, screening_levels: levels } = recipe.analysis || {};
  const named = [...listOf(background), levels];
  const isPlain = files.some(file => /\.toml$/i.test(file.name)) || files.every(file => named.includes(file.name));
  if (!present.length || isPlain) return open(files, "data");
  const dialog = /** @type {HTMLDialogElement} */ (byId("delivery"));
  dialog.returnValue = "";
  dialog.onclose = () => dialog.returnValue && open(files, dialog.returnValue);
  return dialog.showModal();
}

/** @param {File[]} files @param {string} purpose */
function open(files, purpose) {
  if (["data", "more"].includes(purpose)) location.hash = "data";
  addFiles(files, purpose);
}

/** @param {() => void} showFirstGroup */
export function listenForFiles(showFirstGroup) {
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
    if (reading && reading.groups.length === 1) showFirstGroup();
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
