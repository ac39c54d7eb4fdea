/** The page at `/`: a panel with every control, the census, and the address that names the view. */

import "./panel.js";
import { Server } from "./api/server.js";
import { Census } from "./census/census.js";
import { button, element, fill } from "./dom.js";
import { fragmentOf, stateIn, unpack } from "./link.js";
import { PRESETS } from "./presets.js";
import { VIEWS } from "./views/index.js";

const KEY = "sojourn-key";
const SAMPLE = "simulated-census.csv";

const part = (selector) => document.querySelector(selector);
const panel = part("sojourn-panel");
const examples = part("#examples select");
const census = new Census();
/** The settings that each view last had for the present kind of model. */
const remembered = new Map();
let reopenCensus = null;

const titles = [...Object.entries(VIEWS), ["census", { title: "Your census" }]];
const tabs = new Map(titles.map(([name, { title }]) => [name, button(title, () => choose(name))]));

function showTab(name) {
  for (const [each, tab] of tabs) tab.setAttribute("aria-current", String(each === name));
  panel.hidden = name === "census";
  part("#census").hidden = name !== "census";
  part("#notice").textContent = "";
  document.title = `${tabs.get(name)?.textContent ?? "Explorer"} · Sojourn`;
  if (name === "census") history.replaceState(null, "", "#view=census");
}

function choose(view) {
  showTab(view);
  if (view !== "census") panel.state = { ...remembered.get(view), view, model: panel.state.model };
}

function load(state) {
  remembered.clear();
  part("#broken-link").hidden = true;
  showTab(state.view);
  panel.state = state;
}

function onChange({ detail: { state, views } }) {
  const kindOf = (each) => each.model?.kind;
  if ([...remembered.values()].some((each) => kindOf(each) !== kindOf(state))) remembered.clear();
  remembered.set(state.view, state);
  for (const name of Object.keys(VIEWS)) {
    const disabled = !views.includes(name);
    Object.assign(tabs.get(name), { disabled, title: disabled ? "Not for this model" : "" });
  }
  const isShown = (preset) => fragmentOf(preset.state) === fragmentOf(state);
  examples.value = Object.keys(PRESETS).find((name) => isShown(PRESETS[name])) ?? "";
  if (panel.hidden) return;
  showTab(state.view);
  history.replaceState(null, "", fragmentOf(state));
}

async function openCensus(file, settings) {
  showTab("census");
  part("#file-name").textContent = file.name;
  part("#drop").classList.add("filled");
  reopenCensus = () => openCensus(file, settings);
  try {
    await census.open(new Server(null, sessionStorage.getItem(KEY)), file, settings);
  } catch (error) {
    part("#notice").textContent = error.message;
  }
}

async function followAddress() {
  try {
    const state = stateIn(location.hash);
    if (state?.view !== "census") return load(state ?? Object.values(PRESETS)[0].state);
    const { view, file, ...settings } = state;
    showTab(view);
    if (file) await openCensus(await unpack(file), settings);
  } catch {
    load(Object.values(PRESETS)[0].state);
    part("#broken-link").hidden = false;
  }
}

function listExamples() {
  const option = ([value, { title }]) => element("option", { value }, title);
  const sources = new Set(Object.values(PRESETS).map((preset) => preset.source));
  const groups = [...sources].map((label) => {
    const own = Object.entries(PRESETS).filter(([, preset]) => preset.source === label);
    return element("optgroup", { label: `After ${label}` }, own.map(option));
  });
  fill(examples, element("option", { value: "", hidden: true }, "Your own settings"), groups);
  examples.addEventListener("change", () => load(PRESETS[examples.value].state));
}

function acceptFiles() {
  const input = part("#file");
  part("#choose").addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files.length) openCensus(input.files[0]);
    input.value = ""; // So that the same file, saved again, can be chosen again.
  });
  part("#sample").addEventListener("click", async () => {
    const reply = await fetch(new URL(`census/${SAMPLE}`, import.meta.url));
    openCensus(new File([await reply.blob()], SAMPLE));
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    if (!panel.hidden) showTab("census"); // The plot's frame would swallow the drop.
    document.body.classList.add("dragging");
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) document.body.classList.remove("dragging");
  });
  addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (event.dataTransfer.files.length === 0) return;
    event.preventDefault();
    openCensus(event.dataTransfer.files[0]);
  });
}

/** The key stays in this tab, and goes into no link, file or copied program. */
function askForKeys() {
  panel.apiKey = sessionStorage.getItem(KEY);
  panel.addEventListener("sojourn-error", ({ detail }) => {
    if (detail.problems.some((problem) => problem.status === 401)) part("#key").hidden = false;
  });
  part("#key").addEventListener("submit", (event) => {
    event.preventDefault();
    sessionStorage.setItem(KEY, part("#key-text").value);
    part("#key").hidden = true;
    panel.apiKey = part("#key-text").value;
    if (panel.hidden) reopenCensus?.();
  });
}

fill(part("#views"), ...tabs.values());
part("#census").append(census.element);
panel.addEventListener("sojourn-change", onChange);
addEventListener("hashchange", followAddress);
listExamples();
acceptFiles();
askForKeys();
followAddress();
