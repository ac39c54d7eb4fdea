import { button, element, fill } from "../dom.js";
import { SNIPPETS } from "./snippets.js";

const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** Rows as CSV, in which no text can become a spreadsheet's formula. */
function csv(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const cell = (value) => {
    if (typeof value === "boolean") return String(value).toUpperCase();
    if (typeof value !== "string") return value ?? "";
    const text = FORMULA_START.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const lines = [columns, ...rows.map((row) => columns.map((name) => row[name]))];
  return new Blob(
    lines.map((cells) => `${cells.map(cell).join(",")}\r\n`),
    { type: "text/csv" },
  );
}

function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** The ways to take a view away: as a file, a link or a program. */
export class Toolbar {
  #copied = element("div", { class: "copied" });
  #saving = element("fieldset", {}, element("legend", {}, "Save"));
  #copying = element("fieldset", {}, element("legend", {}, "Copy"));
  element = element("div", { class: "toolbar" }, this.#saving, this.#copying, this.#copied);
  #view;

  constructor(figure) {
    const save = (format, make) =>
      button(format.toUpperCase(), async () => {
        download(await make(format), `sojourn-${this.#view.name}.${format}`);
      });
    const picture = (format) => figure.image(format, this.#view.caption);
    this.#saving.append(
      save("svg", picture),
      save("png", picture),
      save("csv", () => csv(this.#view.rows)),
    );
    const programs = Object.entries(SNIPPETS).map(([label, write]) =>
      button(label, () => this.#copy({ text: write(this.#view.server, this.#view.queries) })),
    );
    const link = button("Link", async () => this.#copy(await this.#view.link()));
    this.#copying.append(link, ...programs);
    this.clear();
  }

  /** Offer a view: its `name`, `rows`, `caption`, `link()`, `server` and `queries`. */
  offer(view) {
    this.#view = view;
    this.#saving.disabled = view.rows.length === 0;
    this.#copying.disabled = false;
  }

  clear() {
    this.#saving.disabled = true;
    this.#copying.disabled = true;
    fill(this.#copied);
  }

  /** The text is shown too, since browsers keep the clipboard from pages on plain HTTP. */
  async #copy({ text, note = "" }) {
    const status = element("p", { role: "status" }, text ? "" : note);
    const rows = Math.min(text?.split("\n").length + 1, 12);
    const box =
      text && element("textarea", { readonly: true, rows, "aria-label": "Copied text" }, text);
    fill(this.#copied, status, box);
    if (!box) return;
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = `Copied. ${note}`;
    } catch {
      box.select();
      status.textContent = `Copy the selected text. ${note}`;
    }
  }
}
