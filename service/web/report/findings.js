/** What a run's outcomes say besides their numbers: errors, warnings and what was left out. */

const INVALID = ["invalid-request", "unreadable-table"];

/** The rules that the request breaks, whichever method is asked, as `{pointer, rule}`. */
export function brokenRules(outcomes) {
  return outcomes.flatMap((outcome) => {
    const { problem, answer, isMain } = outcome;
    if (INVALID.some((code) => problem?.type?.endsWith(code))) {
      return problem.errors.map(({ pointer, rule }) => ({
        pointer: pointer.replace(/^\/request\//, "/"),
        rule,
      }));
    }
    // A sweep's row is refused on its own. It is the form's fault if it is the row asked about.
    const rows = answer?.rows ?? [];
    const decisive = answer?.failed === rows.length ? rows.slice(-1) : rows.filter(isMain ?? never);
    return decisive.filter((row) => row.error_type === INVALID[0]).flatMap(rulesInRow);
  });
}

const never = () => false;

function rulesInRow(row) {
  return row.error.split(/; (?=\/)/).map((text) => {
    const [, pointer, rule] = text.match(/^(\S*): (.*?)(?: \(received .*\))?$/s) ?? ["", "", text];
    return { pointer, rule };
  });
}

/** Every warning of every answer as `{label, code, message}`, each once. */
export function warningsIn(outcomes) {
  const all = outcomes.flatMap(({ label, result }) =>
    [result?.warnings ?? []].flat().map((warning) => ({ label, ...warning })),
  );
  // Failed rows are told of in `omissions`, with their reasons.
  const told = all.filter((warning) => warning.code !== "failed-rows");
  return [...new Map(told.map((each) => [`${each.label} ${each.message}`, each])).values()];
}

/** What could not be answered, and why. */
export function omissions(outcomes) {
  const texts = outcomes.flatMap(({ label, problem, result }) => {
    if (problem) return [`${label} is left out: ${plainly(problem.detail)}`];
    const failed = (result?.rows ?? []).filter((row) => row.error);
    return [...new Set(failed.map((row) => row.error_type))].map((type) => {
      const rows = failed.filter((row) => row.error_type === type);
      const share = `${rows.length} of ${result.rows.length} points`;
      return `${label} leaves out ${share}. At the first: ${plainly(rows[0].error)}`;
    });
  });
  return [...new Set(texts)];
}

/** A refusal with its pointers as words. */
export function plainly(detail) {
  const subject = (_, before, name) => `${before}${name.replaceAll("_", " ")} `;
  const text = detail.replace(/(^|; )(?:\/\w+)*?\/?([a-z_]+)(?:\/\d+)*: /g, subject);
  return `${text.replaceAll("`", "").replace(/\.$/, "")}.`;
}
