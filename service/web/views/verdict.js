/** The model's own verdict, which stands above every view of it. */

const ROUTES = ["growth", "polymorphism"];

export async function askVerdict({ catalogue, model }, run) {
  const route = ROUTES.find((each) => catalogue.methods(model, each).length);
  if (!route) return;
  const seed = catalogue.methods(model, route).includes("analytic") ? {} : { seed: 1 };
  await run.ask({ name: "verdict", label: "Verdict", route, request: { model, ...seed } });
}

export function verdictIn(outcomes) {
  return outcomes.find((outcome) => outcome.name === "verdict")?.answer?.verdict;
}
