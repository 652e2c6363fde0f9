// The report's filter.

/** @param {string} id */
const input = id => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {string} selector */
const all = selector => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)]);
/** @param {string} text */
const fold = text => text.toLowerCase().replace(/[µμ]/g, "u");

const groups = all("section.group").map(section => ({
  section,
  rows: /** @type {HTMLElement[]} */ ([]),
  text: fold(section.dataset.title || ""),
}));
for (const row of all("tr[data-group]")) {
  const group = groups[Number(row.dataset.group)];
  group.rows.push(row);
  if (row.closest(".filed")) group.text += fold([...row.children].map(cell => ` ${cell.textContent}`).join(""));
}

function filter() {
  const words = fold(input("words").value).split(/\s+/);
  let shown = 0;
  for (const { section, rows, text } of groups) {
    const keep =
      words.every(word => text.includes(word)) &&
      !(input("with-limit").checked && "noLimit" in section.dataset) &&
      !(input("above").checked && !["above", "inconclusive"].includes(section.dataset.verdict || ""));
    for (const item of [section, ...rows]) item.hidden = !keep;
    shown += Number(keep);
  }
  for (const table of all(".listing")) table.hidden = !table.querySelector("tbody tr:not([hidden])");
  input("count").textContent = shown < groups.length ? `Only ${shown} of ${groups.length} groups are shown.` : "";
}

input("filter").addEventListener("input", filter);
input("filter").hidden = false;
filter();
