/** The inputs of each type of field. Each calls `set(value, isSettled)` as it is changed. */

import { element } from "../dom.js";
import { read, textOf } from "./values.js";

function typed(control, set) {
  const isTable = control.depths.includes(2);
  const input = element(isTable ? "textarea" : "input", {
    rows: isTable && (Array.isArray(control.value) ? 3 : 1),
    wrap: isTable && "off",
    autocomplete: "off",
    spellcheck: "false",
    oninput: () => set(read(control, input.value), false),
    onchange: () => set(read(control, input.value), true),
  });
  input.value = textOf(control.value);
  return input;
}

function flag(control, set) {
  const checked = Boolean(control.value ?? control.fallback);
  const onchange = (event) => set(event.target.checked, true);
  return element("input", { type: "checkbox", checked, onchange });
}

function menu(control, set) {
  const current = control.type === "union" ? control.value?.kind : control.value;
  const chosen = current ?? control.fallback;
  const options = [...control.options];
  if (!control.required && control.fallback == null) options.unshift({ label: "Automatic" });
  const select = element(
    "select",
    { onchange: () => set(options[select.selectedIndex].value, true) },
    options.map(({ value, label }) => element("option", { value: String(value ?? "") }, label)),
  );
  select.selectedIndex = options.findIndex((option) => option.value === (chosen ?? undefined));
  return select;
}

function boxes(control, set) {
  const chosen = [control.value ?? control.fallback].flat();
  const checked = () => [...group.querySelectorAll(":checked")].map((box) => box.value);
  const group = element(
    "div",
    { role: "group", class: "boxes", onchange: () => set(checked(), true) },
    control.options.map(({ value, label }) => {
      const box = element("input", { type: "checkbox", value, checked: chosen.includes(value) });
      return element("label", {}, box, label);
    }),
  );
  return group;
}

const INPUTS = { number: typed, text: typed, flag, choice: menu, union: menu, choices: boxes };

export function inputFor(control, set) {
  return INPUTS[control.type](control, set);
}

/** A slider from `least` to `most` that keeps in step with a number's own input. */
export function sliderFor(control, input, [least, most]) {
  const step = Math.max(10 ** Math.floor(Math.log10((most - least) / 50)), control.isWhole ? 1 : 0);
  const relay = (event) => {
    input.value = slider.value;
    input.dispatchEvent(new Event(event.type));
  };
  const slider = element("input", {
    type: "range",
    min: least,
    max: most,
    step,
    value: control.value ?? control.fallback,
    "aria-label": `${control.label}, slider`,
    oninput: relay,
    onchange: relay,
  });
  input.addEventListener("input", () => {
    if (input.value !== "") slider.value = input.value;
  });
  return slider;
}
