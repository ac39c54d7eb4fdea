/** A fitted census as the content of a report. */

import { flat, intervalText, number, percent, valueText } from "../numbers.js";
import { estimateIn } from "../views/common.js";
import { censusFigure } from "./plots.js";

const MOST_SKIPS_TOLD = 5;
const SHOWN = {
  mean: "Mean growth per dwell time",
  environmental_variance: "Environmental variance",
  demographic_variance: "Demographic variance",
  dwell_time: "Dwell time",
  observation_variance: "Counting variance",
};

/** The fit of the named population or, failing that, of the first that has one. */
export function findingsIn(answer, name) {
  const { populations } = answer;
  const fitted = populations.find((each) => !each.error) ?? populations[0] ?? answer;
  return populations.find((each) => each.name === name) ?? fitted;
}

export function describeCensus(answer, population) {
  if (!answer) return { rows: [], columns: [] };
  const findings = findingsIn(answer, population);
  const { reading } = answer;
  const own = findings === answer ? [] : findings.warnings;
  const common = {
    warnings: own.map((warning) => ({ label: findings.name, ...warning })),
    rows: (answer.populations.length ? answer.populations : [answer]).flatMap((each) =>
      rowsOf(each, answer),
    ),
    columns: [
      ...(findings.name ? ["population"] : []),
      "quantity",
      "time",
      "value",
      "lower",
      "upper",
    ],
  };
  if (!findings.estimates) {
    return { ...common, headline: `${findings.name} cannot be fitted: ${findings.error}` };
  }
  const unit = reading.time_unit ?? "time units";
  const named = (role) =>
    reading.columns.filter((each) => each.role === role).map((each) => each.name);
  const names = { time: named("time")[0], count: findings.name ?? named("count")[0] };
  const isWarnedOf = (reason) => findings.warnings.some(({ message }) => message.includes(reason));
  const estimates = Object.entries(SHOWN).filter(([name]) => findings.estimates[name]);
  const facts = estimates.map(([name, label]) => ({ label, ...flat(findings.estimates[name]) }));
  return {
    ...common,
    headline: headline(findings, unit),
    verdict: [trend(flat(findings.estimates.drift)), invasion(findings)].filter(Boolean).join(" "),
    facts: facts.map((each) => ({
      label: each.label,
      text: valueText(each),
      detail: intervalText(each),
    })),
    notes: [
      ...facts
        .filter((each) => each.reason && !isWarnedOf(each.reason))
        .map((each) => `${each.label}: ${each.reason}`),
      ...readingNotes(reading),
    ].map((note) => note.replaceAll("`", "")),
    figure: (width) => censusFigure(findings, names, unit, width),
  };
}

function withInterval(estimate) {
  const interval = intervalText(estimate, percent);
  return valueText(estimate, percent) + (interval && ` (${interval})`);
}

function headline({ name, risk }, unit) {
  const who = name ? `${name}: ` : "";
  if (!risk) return `${who}The census is fitted, but it does not give a risk.`;
  const last = flat(risk.points.at(-1));
  // A fitted risk of zero is an estimate like any other, not a simulation's upper limit.
  const chance =
    last.value === 0 ? `0% (95%: 0% to ${percent(last.upper ?? 0)})` : withInterval(last);
  return (
    `${who}Starting from ${number(risk.start)}, the chance of falling to ` +
    `${number(risk.threshold)} within ${number(last.time)} ${unit} is ${chance}.`
  );
}

function trend({ lower, upper }) {
  if (lower == null || upper == null) return "";
  if (lower > 0) return "On average the population is growing.";
  if (upper < 0) return "On average the population is declining.";
  return "These counts cannot tell whether the population is growing or declining on average.";
}

function invasion({ invasion: chance }) {
  return (
    chance && `The chance of reaching ${number(chance.target)} is ${withInterval(flat(chance))}.`
  );
}

export function readingNotes({ rows_used: used, rows_skipped: count, skipped, assumptions }) {
  const told = skipped.slice(0, MOST_SKIPS_TOLD).map(({ row, reason }) => `row ${row} (${reason})`);
  const more = count > told.length ? ` and ${count - told.length} more` : "";
  const skips = told.length ? ` Skipped: ${told.join(", ")}${more}.` : "";
  return [
    `${number(used)} rows were used.${skips}`,
    ...assumptions.map((text) => text.replaceAll("`", "")),
  ];
}

function rowsOf({ name, error, estimates, invasion: chance, risk, warnings }, answer) {
  const numbers = [
    ...Object.entries({ ...estimates, invasion: chance }),
    ...(risk?.points.map((point) => ["risk", point]) ?? []),
  ].filter(([, estimate]) => estimate);
  const codes = new Set([...answer.warnings, ...warnings].map((warning) => warning.code));
  const rows = numbers.map(([quantity, each]) => ({
    quantity,
    time: each.time,
    ...estimateIn(each),
  }));
  return (error ? [{ reason: error }] : rows).map((row) => ({
    ...(name && { population: name }),
    ...row,
    warnings: [...codes].join(" "),
  }));
}
