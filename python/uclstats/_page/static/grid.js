// The sheet. Only the cells in view are fetched and drawn.

import { byId, columnLetters, element, inWords } from "./dom.js";
import { get } from "./server.js";

// Row 0 stands for a whole column, and column -1 for a whole row.
/** @typedef {{row: number, column: number}} Place */

const ROW = 24;
const HEAD = 42;
const SIDE = 62;
const TALLEST = 8e6; // browsers lay out nothing much taller
const MOST_ROWS = 200;
const MOST_COLUMNS = 100;

export class Grid {
  /** @param {(place: Place) => void} onSelect */
  constructor(onSelect) {
    this.box = byId("grid");
    this.view = element("div", { className: "view" });
    this.extent = element("div", {}, this.view);
    this.index = 0;
    this.nRows = 0;
    this.columns = /** @type {import("./types.js").Column[]} */ ([]);
    this.edges = [0];
    this.selected = /** @type {?Place} */ (null);
    this.onSelect = onSelect;
    this.isFetching = this.isStale = false;
    this.box.append(this.extent);
    this.box.onscroll = () => this.refresh();
    this.box.onkeydown = event => this.onKey(event);
    this.view.onclick = event => {
      const { row, column } = /** @type {HTMLElement} */ (event.target).dataset;
      if (row && column) this.select({ row: Number(row), column: Number(column) });
    };
    new ResizeObserver(() => this.refresh()).observe(this.box);
  }

  /** @param {number} index @param {import("./types.js").Sheet | undefined} sheet */
  show(index, sheet) {
    this.index = index;
    this.nRows = sheet ? sheet.n_rows : 0;
    this.columns = sheet ? sheet.columns : [];
    this.edges = [0];
    const widest = this.columns.length > 1 ? 220 : 800;
    for (const { length, role, name } of this.columns) {
      const letters = Math.max(
        length,
        role && role !== "ignore" ? inWords(role).length + 1 : 0,
        Math.min(name.length + 2, 14),
      );
      this.edges.push(
        this.edges[this.edges.length - 1] + Math.min(Math.max(7 * letters + (role === "value" ? 30 : 16), 56), widest),
      );
    }
    this.extent.style.width = `${SIDE + this.edges[this.columns.length]}px`;
    this.extent.style.height = `${HEAD + ROW + Math.min(this.nRows * ROW, TALLEST)}px`;
    this.box.ariaRowCount = String(this.nRows);
    this.refresh();
  }

  /** The first column of results comes into view, with its neighbour. */
  rewind() {
    const first = this.columns.findIndex(column => column.role === "value");
    const end = SIDE + this.edges[Math.min(first + 2, this.columns.length)];
    this.selected = null;
    this.box.scrollTo(this.edges.find(edge => end - edge <= this.box.clientWidth) || 0, 0);
  }

  get rowsInView() {
    return Math.max(1, Math.floor((this.box.clientHeight - HEAD) / ROW));
  }

  /** How far the bar moves for each row. */
  get step() {
    const hidden = this.nRows - this.rowsInView;
    return hidden > 0 ? (this.box.scrollHeight - this.box.clientHeight) / hidden : Infinity;
  }

  get top() {
    return 1 + Math.round(this.box.scrollTop / this.step);
  }

  /** While one window is on its way, later wishes merge into the next. */
  async refresh() {
    this.isStale = true;
    if (this.isFetching) return;
    this.isFetching = true;
    while (this.isStale && this.box.clientHeight) {
      this.isStale = false;
      const { top, edges, box } = this;
      const bottom = Math.min(top + Math.min(this.rowsInView + 1, MOST_ROWS), this.nRows + 1);
      const left = Math.max(edges.findIndex(edge => edge > box.scrollLeft) - 1, 0);
      const right = Math.min(
        edges.filter(edge => edge < box.scrollLeft + box.clientWidth).length,
        this.columns.length,
        left + MOST_COLUMNS,
      );
      const asked = this.columns;
      const rows = this.nRows
        ? await get("cells", { sheet: this.index, top, bottom, left, right }).catch(() => [])
        : [];
      if (asked === this.columns) this.draw(rows, top, left, right);
    }
    this.isFetching = false;
  }

  /** @param {[string, string][][]} rows @param {number} top @param {number} left @param {number} right */
  draw(rows, top, left, right) {
    const headings = this.columns.slice(left, right).map(({ role, name }, at) => {
      const use = role && role !== "ignore" ? inWords(role) : "";
      const words = `${columnLetters(left + at)} ${top > 1 ? name : ""}\n${use}`;
      return this.cell({ row: 0, column: left + at }, words, "columnheader");
    });
    const lines = rows.map((cells, at) => [
      ...cells.map(([text, fate], across) =>
        this.cell({ row: top + at, column: left + across }, text, "gridcell", fate),
      ),
      this.cell({ row: top + at, column: -1 }, String(top + at), "rowheader"),
    ]);
    const corner = element("div", { className: "corner" });
    this.view.replaceChildren(
      ...[[...headings, corner], ...lines].map(cells => element("div", { role: "row" }, cells)),
    );
    this.view.style.width = `${Math.min(this.box.clientWidth, SIDE + this.edges[this.columns.length])}px`;
    if (this.view.querySelector("#chosen-cell")) this.box.setAttribute("aria-activedescendant", "chosen-cell");
  }

  /** @param {Place} place @param {string} text @param {string} role @param {string} fate */
  cell({ row, column }, text, role, fate = "") {
    const kind = fate.endsWith("background") ? "background" : fate.split(" ")[0];
    const made = element(
      "div",
      { role, className: kind ? `fate-${kind}` : "", title: fate && `${text} (${fate})` },
      text,
    );
    Object.assign(made.dataset, { row, column });
    if (column >= 0) {
      made.style.left = `${SIDE + this.edges[column] - this.box.scrollLeft}px`;
      made.style.width = `${this.edges[column + 1] - this.edges[column]}px`;
    }
    if (this.selected && this.selected.row === row && this.selected.column === column) made.id = "chosen-cell";
    return made;
  }

  /** @param {Place} place */
  select(place) {
    const { row, column } = (this.selected = place);
    const { box, edges, top, rowsInView } = this;
    if (row > 0 && (row < top || row >= top + rowsInView)) {
      const above = row === top - 1 ? 0 : row === top + rowsInView ? rowsInView - 1 : Math.floor(rowsInView / 2);
      box.scrollTop = (row - 1 - above) * this.step;
    }
    if (column >= 0) {
      box.scrollLeft = Math.min(edges[column], Math.max(box.scrollLeft, SIDE + edges[column + 1] - box.clientWidth));
    }
    this.refresh();
    this.onSelect(place);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const far = event.ctrlKey ? Infinity : 1;
    const page = this.rowsInView;
    /** @type {Record<string, number[]>} */
    const moves = {
      ArrowUp: [-far, 0],
      ArrowDown: [far, 0],
      ArrowLeft: [0, -far],
      ArrowRight: [0, far],
      PageUp: [-page, 0],
      PageDown: [page, 0],
      Home: [0, -Infinity],
      End: [0, Infinity],
    };
    if (event.key === "Enter") {
      const control = byId("inspector").querySelector("select, button:not(.close)");
      if (control instanceof HTMLElement) control.focus();
    } else if (event.key in moves && this.nRows) {
      const [down, across] = this.selected ? moves[event.key] : [0, 0];
      const { row, column } = this.selected || { row: this.top, column: 0 };
      this.select({
        row: Math.min(Math.max(row + down, 1), this.nRows),
        column: Math.min(Math.max(column + across, 0), this.columns.length - 1),
      });
    } else return;
    event.preventDefault();
  }
}
