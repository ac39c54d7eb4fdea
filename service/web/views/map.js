import { choice, controlsOf, numberField, rangeOf } from "../forms/fields.js";
import { ascending, evenly, number, percent, round, valueText } from "../numbers.js";
import {
  axis,
  decadesIn,
  literal,
  METHODS,
  needsLog10,
  percentTicks,
  warningMarks,
} from "../report/plotting.js";
import { continued } from "../wording.js";
import { asked, isSampled, queryBy, requestBy, samplingFields } from "./common.js";
import { invasionDefaults } from "./invasion.js";
import { RATIO_WARNING, verdictIn } from "./verdict.js";

/** Rates have a sign that matters, so they are drawn from orange through white to blue. */
const DIVERGING = [
  [0, "#b35806"],
  [0.5, "#f7f7f7"],
  [1, "#0b559f"],
];

const QUANTITIES = {
  invasion: {
    label: "Chance of invasion",
    column: "value",
    format: percent,
    asks: invasionDefaults,
  },
  "persistence-time": { label: "Persistence time", column: "value", asks: () => ({ start: null }) },
  growth: { label: "Growth rate when rare", column: "focal.mean_growth_rate", isSigned: true },
  polymorphism: {
    label: "Population growth rate",
    column: "population_growth_rate.value",
    isSigned: true,
  },
};

/** The model's single numbers, with those that describe it best first. */
function axesOf({ catalogue, model }) {
  const rank = (control) => (control.name === "size" ? 2 : Number(!control.required));
  return controlsOf([catalogue.modelField], { model })
    .filter(
      (each) => each.type === "number" && each.depths.includes(0) && !Array.isArray(each.value),
    )
    .sort((a, b) => rank(a) - rank(b));
}

function spanAround(control) {
  const value = [control.value, control.fallback, control.isWhole ? 1000 : 1].find(Number.isFinite);
  const [least, most] = rangeOf(control);
  const ends = value === 0 ? [-0.1, 0.1] : ascending([value / 4, 2 * value]);
  const whole = (end) => (control.isWhole ? Math.ceil(end) : round(end, 2));
  return ends.map((end) => Math.min(Math.max(whole(end), least), most));
}

function axisFields(scene, name, label, place) {
  const axes = axesOf(scene);
  const chosen = axes.find((each) => each.path === scene.settings[name]) ?? axes[place];
  const options = choice(axes.map((each) => [each.path, labelOf(each)]));
  const rule = (ends) =>
    ends.length === 2 && ends[0] < ends[1] ? null : "must be two rising numbers";
  return [
    { name, label, ...options, fallback: chosen.path, resets: [`${name}_range`] },
    numberField(`${name}_range`, "From, to", {
      depths: [1],
      fallback: spanAround(chosen),
      rule,
      isWide: false,
    }),
  ];
}

function labelOf({ trail, label }) {
  return trail.length > 1 && trail.at(-1).type === "union"
    ? `${label} of ${continued(trail.at(-1).label)}`
    : label;
}

function gridOf(scene, name) {
  const { settings } = scene;
  const control = axesOf(scene).find((each) => each.path === settings[name]);
  const values = evenly(...settings[`${name}_range`], settings.steps);
  const grid = control.isWhole ? ascending(values.map(Math.round)) : values;
  return { path: control.path, label: labelOf(control), values: grid };
}

export const map = {
  title: "Map",
  routes: Object.keys(QUANTITIES),

  fields(scene) {
    const { catalogue, model, settings } = scene;
    const routes = map.routes.filter((route) => catalogue.methods(model, route).length);
    const route = routes.includes(settings.quantity) ? settings.quantity : routes[0];
    const methods = catalogue.methods(model, route);
    const samples = isSampled(methods.includes(settings.method) ? settings.method : methods[0]);
    const quantities = choice(routes.map((each) => [each, QUANTITIES[each].label]));
    const ways = choice(methods.map((each) => [each, METHODS[each].label]));
    const [x, xRange] = axisFields(scene, "x", "Across", 0);
    const [y, yRange] = axisFields(scene, "y", "Up", 1);
    const differs = (path) =>
      path === (settings.x ?? x.fallback) ? "must differ from Across" : null;
    const resets = ["method", "start", "target"];
    return [
      { name: "quantity", label: "Quantity", ...quantities, fallback: route, resets, isWide: true },
      { name: "method", label: "Method", ...ways, fallback: methods[0], isWide: true },
      ...[x, xRange, { ...y, rule: differs }, yRange],
      ...asked(scene, route, QUANTITIES[route].asks?.(model) ?? {}),
      numberField("steps", "Steps a side", {
        ...{ isWhole: true, minimum: 2, maximum: 100, fallback: samples ? 6 : 10, isFolded: true },
      }),
      ...(samples ? samplingFields(scene, route, route === "invasion" ? 1000 : null) : []),
    ];
  },

  ask(scene, run) {
    const { quantity, method, start, target } = scene.settings;
    const [x, y] = [gridOf(scene, "x"), gridOf(scene, "y")];
    const request = requestBy(method, scene, { start, target });
    const vary = { [y.path]: y.values, [x.path]: x.values };
    const query = queryBy(method, "sweep", { metric: quantity, request, vary });
    return run.ask({ ...query, unshown: RATIO_WARNING });
  },

  describe(scene, outcomes) {
    const quantity = QUANTITIES[scene.settings.quantity];
    const [x, y] = [gridOf(scene, "x"), gridOf(scene, "y")];
    const rows = outcomes.find((each) => each.route === "sweep")?.result?.rows ?? [];
    const cells = rows
      .map((row) => ({ ...row, x: row[x.path], y: row[y.path], value: row[quantity.column] }))
      .map((cell) => ({ ...cell, warnings: cell.warnings?.replaceAll(RATIO_WARNING, "").trim() }))
      .filter((cell) => cell.value != null || cell.log10 != null);
    const order = (cell) => (quantity.isSigned ? cell.value : (cell.log10 ?? -Number.MAX_VALUE));
    const sorted = cells.toSorted((a, b) => order(a) - order(b));
    const ends = [sorted[0], sorted.at(-1)].map((cell) => cell && valueText(cell, quantity.format));
    const verdict = verdictIn(outcomes);
    const unit = scene.settings.quantity === "persistence-time" ? ` ${scene.unit}` : "";
    return {
      headline:
        sorted[0] &&
        `Over this map the ${quantity.label.toLowerCase()} runs from ${ends.join(" to ")}${unit}.`,
      verdict: verdict && `At the values in the form and ${continued(verdict)}`,
      rows,
      columns: [x.path, y.path, quantity.column, "warnings", "error"],
      figure: cells.length > 0 && ((width) => figure(cells, quantity, x, y, width)),
    };
  },
};

function figure(cells, { label, isSigned, format = number }, x, y, width) {
  const values = cells.map((cell) => cell.value);
  const isLog = !isSigned && !values.includes(0) && (needsLog10(cells) || decadesIn(values) > 2);
  const byPlace = new Map(cells.map((cell) => [`${cell.x} ${cell.y}`, cell]));
  const grid = (show) =>
    y.values.map((up) =>
      x.values.map((across) => {
        const cell = byPlace.get(`${across} ${up}`);
        return cell ? show(cell) : null;
      }),
    );
  const title = { text: isLog ? `${label}, log₁₀` : label, side: "right", font: { size: 13 } };
  const ticks = format === percent && !isLog ? percentTicks(values) : {};
  const heatmap = {
    ...{ type: "heatmap", x: x.values, y: y.values, hoverongaps: false },
    z: grid((cell) => (isLog ? cell.log10 : cell.value)),
    text: grid((cell) => `${literal(valueText(cell, format))}<br>${literal(cell.warnings ?? "")}`),
    hovertemplate: "at %{x}, %{y}: %{text}<extra></extra>",
    ...(isSigned ? { colorscale: DIVERGING, zmid: 0 } : { colorscale: "Viridis" }),
    colorbar: {
      title,
      thickness: width < 520 ? 10 : 16,
      outlinewidth: 0,
      exponentformat: "power",
      ...ticks,
    },
  };
  const warned = cells.filter((cell) => cell.warnings);
  const dots = warningMarks(warned, {
    color: "white",
    size: 5,
    line: { color: "black", width: 1 },
  });
  const span = ({ values: all }) => {
    const [first, last] = [all[0], all.at(-1)];
    const edges = [
      first - ((all[1] ?? first + 1) - first) / 2,
      last + (last - (all.at(-2) ?? last - 1)) / 2,
    ];
    return { range: edges, showgrid: false };
  };
  return {
    data: warned.length ? [heatmap, dots] : [heatmap],
    layout: { xaxis: axis(x.label, span(x)), yaxis: axis(y.label, span(y)) },
  };
}
