/** The model's own verdict, which stands above every view of it. */

import { continued } from "../wording.js";

const ROUTES = ["growth", "polymorphism"];

/** It is about μ/g, which no view shows. */
export const RATIO_WARNING = "mu-over-g-misleads";

export async function askVerdict({ catalogue, model }, run) {
  const route = ROUTES.find((each) => catalogue.methods(model, each).length);
  if (!route) return;
  const seed = catalogue.methods(model, route).includes("analytic") ? {} : { seed: 1 };
  const query = { name: "verdict", label: "Verdict", route, request: { model, ...seed } };
  await run.ask({ ...query, unshown: RATIO_WARNING });
}

/** It knows nothing of chance losses, so it says what it goes by, lest it belie the headline. */
export function verdictIn(outcomes) {
  const verdict = outcomes.find((outcome) => outcome.name === "verdict")?.answer?.verdict;
  return verdict && `By growth rates alone, ${continued(verdict)}`;
}
