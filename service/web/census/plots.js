/** A census, its risk and the diagnostics of its fit, as the parts of one figure. */

import { flat } from "../numbers.js";
import { axis, BAND, COLOURS, chanceAxis, decadesIn, INK, logAxis } from "../report/plotting.js";
import { timeTitle } from "../wording.js";

const ROW_HEIGHT = 265;
const TITLE_ROOM = 30;
const AXIS_ROOM = 62;

const dots = (x, y, more) => ({ x, y, mode: "markers", marker: { color: INK, size: 6 }, ...more });
const fitted = (x, y) => ({ x, y, mode: "lines", line: { color: COLOURS[0], width: 2.5 } });
const column = (rows, name) => rows.map((row) => row[name] ?? null);

function band(x, lower, upper) {
  const edge = { x, mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [
    { ...edge, y: lower },
    { ...edge, y: upper, fill: "tonexty", fillcolor: BAND },
  ];
}

function riskPart({ risk }, unit) {
  const points = risk?.points.map(flat) ?? [];
  const x = column(points, "time");
  const limits = band(x, column(points, "lower"), column(points, "upper"));
  return {
    isEmpty: !points.some((point) => point.value != null || point.upper != null),
    title: "Risk, with its 95% band",
    data: [...limits, fitted(x, column(points, "value"))],
    x: axis(timeTitle("Time from the start", unit), { rangemode: "tozero" }),
    y: chanceAxis(
      "Chance",
      points.map((point) => point.upper ?? point.value),
    ),
  };
}

function seriesPart({ diagnostics: { series } }, names) {
  const y = series.frequency ?? series.count;
  const isLog = !y.includes(0) && decadesIn(y) > 1.5;
  const label = series.frequency ? "Frequency" : (names.count ?? "Count");
  const mode = y.length > 200 ? "lines" : "lines+markers";
  return {
    title: "The census",
    data: [dots(series.time, y, { mode, line: { color: INK, width: 1 } })],
    x: axis(names.time ?? "Time", { exponentformat: "none", separatethousands: false }),
    y: isLog ? logAxis(label, y) : axis(label, { rangemode: "tozero" }),
  };
}

function autocorrelationPart({ diagnostics: { autocorrelation: rows } }, unit) {
  const [x, noise] = [column(rows, "time"), column(rows, "noise")];
  const chance = band(
    x,
    noise.map((reach) => -reach),
    noise,
  );
  return {
    isEmpty: rows.length === 0,
    title: "Autocorrelation (band: chance alone)",
    data: [...chance, fitted(x, column(rows, "fit")), dots(x, column(rows, "value"))],
    x: axis(timeTitle("Time apart", unit)),
    y: axis("Correlation of growth"),
  };
}

function growthParts({ diagnostics: { growth: rows } }) {
  const x = column(rows, "abundance");
  const array = rows.map((row) => 1.96 * row.mean_standard_error);
  const bars = { error_y: { array, color: INK, thickness: 1.2, width: 3 } };
  const part = (title, name, label, more) => ({
    isEmpty: rows.length < 2,
    title,
    data: [fitted(x, column(rows, `${name}_fit`)), dots(x, column(rows, name), more)],
    x: decadesIn(x) > 1 ? logAxis("Abundance n", x) : axis("Abundance n"),
    y: axis(label),
  });
  return [
    part("Mean growth (95% bars) and its fit", "mean", "Mean growth", bars),
    part("Variance of growth and its fit", "scaled_variance", "n × variance"),
  ];
}

/** The first row holds the risk alone; the rest go two to a row where there is room. */
export function censusFigure(findings, names, unit, width) {
  const [risk, ...others] = [
    riskPart(findings, unit),
    seriesPart(findings, names),
    autocorrelationPart(findings, unit),
    ...growthParts(findings),
  ];
  const rest = others.filter((part) => !part.isEmpty);
  const across = width < 600 ? 1 : 2;
  const rows = [
    ...(risk.isEmpty ? [] : [[risk]]),
    ...rest.flatMap((_, k) => (k % across ? [] : [rest.slice(k, k + across)])),
  ];
  const inner = rows.length * ROW_HEIGHT - AXIS_ROOM;
  const margin = { l: 62, r: 28, t: 4, b: AXIS_ROOM - 8 };
  const layout = {
    height: inner + margin.t + margin.b,
    margin,
    showlegend: false,
    annotations: [],
  };
  const data = [];
  let id = 0;
  rows.forEach((parts, row) => {
    const top = 1 - (row * ROW_HEIGHT + TITLE_ROOM) / inner;
    const bottom = Math.max(1 - ((row + 1) * ROW_HEIGHT - AXIS_ROOM) / inner, 0);
    parts.forEach((part, place) => {
      const n = ++id === 1 ? "" : id;
      const domain = parts.length === 1 ? [0, 1] : [0.56 * place, 0.44 + 0.56 * place];
      layout[`xaxis${n}`] = { ...part.x, domain, anchor: `y${n}` };
      layout[`yaxis${n}`] = { ...part.y, domain: [bottom, top], anchor: `x${n}` };
      layout.annotations.push({
        ...{ text: `<b>${part.title}</b>`, showarrow: false, xref: "paper", yref: "paper" },
        ...{ x: domain[0], y: top, xanchor: "left", yanchor: "bottom" },
      });
      const placed = { xaxis: `x${n}`, yaxis: `y${n}`, name: "" };
      data.push(...part.data.map((trace) => ({ ...trace, ...placed })));
    });
  });
  return { data, layout };
}
