import { button, element, fill, table } from "../dom.js";
import { prose } from "../wording.js";

const MOST_SHOWN = 200;
const ROLES = {
  "": "Not used",
  time: "Time",
  count: "Count",
  group: "Population's name",
  total: "Sample size",
  frequency: "Frequency",
  genotypes: "Genotype count",
};
const ONE_COLUMN = ["time", "total", "frequency"];
const MEASURES = ["count", "frequency", "genotypes"];

export const ROLE_OPTIONS = Object.keys(ROLES).filter(Boolean);

/** The columns of a file with the role of each, for its owner to correct and confirm. */
export class Columns {
  #table = element("div");
  #error = element("p", { class: "error", role: "alert", id: "columns-error" });
  #summary = element("summary", {}, "Columns");
  #prompt = element("p", { class: "headline" }, "Check what each column is used as, then confirm.");
  #confirm;
  #columns = [];
  #onRoles;
  element;

  /** `onRoles(options)` hears of the query options that a change of role implies. */
  constructor(onRoles, onConfirm) {
    this.#onRoles = onRoles;
    this.#confirm = button("Confirm the columns", onConfirm, { class: "primary" });
    const parts = [this.#summary, this.#prompt, this.#table, this.#error, this.#confirm];
    this.element = element("details", { class: "columns", open: true, hidden: true }, parts);
  }

  show(columns) {
    const focused = [...this.#table.querySelectorAll("select")].indexOf(document.activeElement);
    this.#columns = columns.map((column) => ({ ...column }));
    const rows = this.#columns
      .slice(0, MOST_SHOWN)
      .map((column) => [column.name, this.#menu(column), column.examples.join(" · ")]);
    fill(
      this.#table,
      table("Columns of the file", ["Column", "Use as", "First values"], rows),
      columns.length > MOST_SHOWN && element("p", {}, `The first ${MOST_SHOWN} are shown.`),
    );
    const used = columns.filter((column) => column.role).slice(0, 6);
    const roles = used.map(({ name, role }) => `${name} (${ROLES[role].toLowerCase()})`);
    this.#summary.textContent = roles.length ? `Columns: ${roles.join(", ")}` : "Columns";
    this.element.hidden = columns.length === 0;
    this.#table.querySelectorAll("select")[focused]?.focus();
  }

  set isConfirmed(isConfirmed) {
    this.#confirm.hidden = this.#prompt.hidden = isConfirmed;
    this.element.open = !isConfirmed;
    if (isConfirmed && this.#confirm === document.activeElement) this.#summary.focus();
  }

  /** Show the errors that are about columns, and say whether there are any. */
  mark(errors) {
    const isOwn = ({ pointer }) => !this.element.hidden && ROLE_OPTIONS.includes(pointer.slice(1));
    const own = errors.filter(isOwn);
    this.#error.textContent = own.map(complaint).join(" ");
    this.#confirm.disabled = own.length > 0;
    if (own.length) this.element.open = true;
    return own.length > 0;
  }

  #menu(column) {
    const options = Object.entries(ROLES).map(([value, label]) =>
      element("option", { value, selected: value === (column.role ?? "") }, label),
    );
    const onchange = (event) => this.#change(column, event.target.value || null);
    const labels = { "aria-label": `Use ${column.name} as`, "aria-describedby": "columns-error" };
    return element("select", { ...labels, onchange }, options);
  }

  /** Only the roles that a change touches are set, so the rest stay as the server read them. */
  #change(column, role) {
    const touched = [column.role, role].filter(Boolean);
    const displaces = (other) =>
      other === role ? ONE_COLUMN.includes(role) : [other, role].every((r) => MEASURES.includes(r));
    for (const other of this.#columns.filter((each) => displaces(each.role))) {
      touched.push(other.role);
      other.role = null;
    }
    column.role = role;
    const optionOf = (name) => {
      const names = this.#columns.filter((each) => each.role === name).map((each) => each.name);
      if (names.length === 0) return ["time", "total"].includes(name) ? "none" : undefined;
      return ONE_COLUMN.includes(name) ? names.join(",") : names;
    };
    this.show(this.#columns);
    this.#onRoles(Object.fromEntries(touched.map((name) => [name, optionOf(name)])));
  }
}

/** The API says how to name several counts in a query. Here they are picked from menus. */
function complaint({ pointer, rule }) {
  const advice = ": choose it above. Each column used as “Count” is fitted as a population";
  return `“${ROLES[pointer.slice(1)]}” ${prose(rule).replace(/: name one of .*/s, advice)}.`;
}
