/** `<sojourn-panel>`: a live plot with its controls. docs/explorer.md describes its use. */

import { Catalogue } from "./api/catalogue.js";
import { Run } from "./api/run.js";
import { Problem, Server } from "./api/server.js";
import { element } from "./dom.js";
import { Form } from "./forms/form.js";
import { fragmentOf } from "./link.js";
import { PRESETS } from "./presets.js";
import { Report } from "./report/report.js";
import { Scene } from "./scene.js";
import { askVerdict, verdictIn } from "./views/verdict.js";

const STYLES = new URL("styles/panel.css", import.meta.url).href;
const STATE_ATTRIBUTES = ["preset", "view", "model", "settings"];

class Panel extends HTMLElement {
  static observedAttributes = [...STATE_ATTRIBUTES, "controls", "server", "toolbar"];

  #form = new Form(
    (control, value) => this.#edit(control, value),
    () => this.#ask(),
  );
  #report = new Report(this.#form);
  #state;
  #key;
  #server;
  #scene;
  #run;
  #asked;
  #starts = 0;

  constructor() {
    super();
    const parts = [this.#report.element, this.#form.element];
    const body = element(
      "div",
      { class: "sojourn", hidden: true },
      element("div", { class: "panel" }, parts),
    );
    const onload = () => body.removeAttribute("hidden");
    const styles = element("link", { rel: "stylesheet", href: STYLES, onload, onerror: onload });
    this.attachShadow({ mode: "open" }).append(styles, body);
    // A page may set these before the element is defined, which would hide the setters.
    for (const name of ["state", "apiKey"].filter((each) => Object.hasOwn(this, each))) {
      const value = this[name];
      delete this[name];
      queueMicrotask(() => Object.assign(this, { [name]: value }));
    }
  }

  /** `{view, model, ...settings}`. Setting it redraws the panel. */
  get state() {
    return structuredClone(this.#state);
  }

  set state(state) {
    this.#state = structuredClone(state);
    this.#restart();
  }

  /** A property and no attribute, so that a key is not written into a page by accident. */
  set apiKey(key) {
    this.#key = key;
    this.#restart();
  }

  connectedCallback() {
    this.#restart();
  }

  disconnectedCallback() {
    this.#abandon();
  }

  attributeChangedCallback(name) {
    if (STATE_ATTRIBUTES.includes(name)) this.#state = undefined;
    this.#restart();
  }

  async #restart() {
    const turn = ++this.#starts;
    this.#abandon();
    await Promise.resolve(); // Changes that come together start one run.
    if (turn !== this.#starts || !this.isConnected) return;
    this.#report.toolbar.element.hidden = !this.hasAttribute("toolbar");
    try {
      this.#state ??= stateInAttributes(this);
      this.#server = new Server(this.getAttribute("server"), this.#key);
      const catalogue = await Catalogue.of(this.#server);
      if (turn !== this.#starts || !this.isConnected) return;
      this.#scene = new Scene(catalogue, this.#state);
      this.#showControls();
      this.#ask();
    } catch (error) {
      if (turn !== this.#starts) return;
      this.#report.fail(error.message);
      this.#emit("error", {
        errors: [],
        problems: error instanceof Problem ? [error.document] : [],
      });
    }
  }

  #abandon() {
    const run = this.#run;
    this.#run = this.#asked = undefined;
    run?.cancel();
    this.#report.goStale();
  }

  #showControls() {
    const chosen = (this.getAttribute("controls") ?? "").split(/\s+/).filter(Boolean);
    this.#form.show(groupsOf(this.#scene.controls, chosen));
  }

  #edit(control, value) {
    const state = this.#scene.edited(control, value);
    if (JSON.stringify(state) === JSON.stringify(this.#state)) return;
    const before = shapeOf(this.#scene);
    this.#abandon();
    this.#state = state;
    this.#scene = new Scene(this.#scene.catalogue, state);
    const isMenu = ["union", "choice"].includes(control.type);
    if (isMenu || (!control.depths && shapeOf(this.#scene) !== before)) this.#showControls();
  }

  #ask() {
    const scene = this.#scene;
    if (scene === this.#asked || !this.isConnected) return;
    this.#abandon();
    this.#asked = scene;
    this.#form.hint(scene.controls);
    this.#emit("change", { views: scene.views });
    const { errors } = scene;
    if (errors.length) {
      this.#report.refuse(errors);
      this.#emit("error", { errors, problems: [] });
      return;
    }
    this.#run = new Run(this.#server, (run) => run === this.#run && this.#show(run, scene));
    this.#run.start((run) => Promise.all([askVerdict(scene, run), scene.view.ask(scene, run)]));
  }

  #show(run, scene) {
    const found = this.#report.show(run, this.#server, () => ({
      verdict: verdictIn(run.outcomes),
      ...scene.view.describe(scene, run.outcomes),
      name: scene.state.view,
      subject: captionOf(scene),
      link: () => ({ text: `${this.#server.address}/${fragmentOf(scene.state)}` }),
    }));
    const answers = Object.fromEntries(run.outcomes.map(({ name, answer }) => [name, answer]));
    if (found.errors) {
      this.#run = undefined;
      run.cancel();
      this.#emit("error", found);
    } else if (run.isOpen) this.#emit("progress", { ...found, progress: run.progress });
    else if (!run.isCanceled) this.#emit("result", { ...found, answers });
  }

  #emit(name, detail) {
    const options = { detail: { state: this.state, ...detail }, bubbles: true, composed: true };
    this.dispatchEvent(new CustomEvent(`sojourn-${name}`, options));
  }
}

function stateInAttributes(panel) {
  const name = panel.getAttribute("preset") ?? Object.keys(PRESETS)[0];
  if (!Object.hasOwn(PRESETS, name)) {
    throw new Error(`The preset must be one of ${Object.keys(PRESETS).join(", ")}.`);
  }
  const json = (attribute) => {
    try {
      return JSON.parse(panel.getAttribute(attribute));
    } catch (error) {
      throw new Error(`The ${attribute} attribute must be JSON: ${error.message}.`);
    }
  };
  const { view, model, ...settings } = PRESETS[name].state;
  const own = { view: panel.getAttribute("view") ?? view, model: json("model") ?? model };
  const suits = own.view === view && own.model === model;
  return { ...own, ...(suits ? settings : {}), ...json("settings") };
}

/** The controls that `controls` names, such as `target` or `model.turnover=0.1:1`, or `*`. */
function groupsOf(controls, chosen) {
  if (!chosen.includes("*")) {
    const picked = chosen.flatMap((text) => {
      const [path, range] = text.split("=");
      const slides = range?.split(":").map(Number);
      return controls.filter((each) => each.path === path).map((each) => ({ ...each, slides }));
    });
    return [{ controls: picked }];
  }
  const ofModel = controls.filter((control) => /^model\b/.test(control.path));
  const own = controls.filter((control) => control.path !== "view" && !ofModel.includes(control));
  return [
    { controls: ofModel },
    { title: "Question", controls: own.filter((control) => !control.isFolded) },
    { title: "More settings", controls: own.filter((control) => control.isFolded), isFolded: true },
  ];
}

/** What must stay the same for the form to be kept as it is drawn. */
function shapeOf(scene) {
  return JSON.stringify(scene.controls.map(({ path, options }) => [path, options?.length]));
}

/** The model and settings in a line, for a saved picture. */
function captionOf({ controls }) {
  const given = controls
    .map(({ path, value, fallback }) => [
      path.replace(/^model\./, ""),
      value?.kind ?? value ?? fallback,
    ])
    .filter(([name, value]) => name !== "view" && value != null && typeof value !== "object");
  return `Sojourn: ${given.map(([name, value]) => `${name} = ${value}`).join(", ")}`;
}

if (!customElements.get("sojourn-panel")) customElements.define("sojourn-panel", Panel);
