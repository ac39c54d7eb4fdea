import { Problem } from "./server.js";

/**
 * The queries behind one picture, and what has come of each.
 *
 * A query is `{name, label, route}` with a `request`, or with a `file` and its `options`. Its
 * outcome adds `answer`, `problem`, `progress`, `isOpen` and `result`: the answer, or else the
 * estimate so far. `unshown` is the code of a warning about something that the page leaves out.
 */
export class Run {
  outcomes = [];
  notes = [];
  isOpen = true;
  #controller = new AbortController();
  #server;
  #onChange;

  constructor(server, onChange) {
    this.#server = server;
    this.#onChange = onChange;
  }

  get isCanceled() {
    return this.#controller.signal.aborted;
  }

  /** The progress of the slowest job, or null if there is no job to wait for. */
  get progress() {
    const jobs = this.outcomes.filter((each) => each.isOpen && each.progress != null);
    return jobs.length ? Math.min(...jobs.map((each) => each.progress)) : null;
  }

  /** Let `work` ask its queries, and close the run when it is through. */
  async start(work) {
    const leave = () => this.cancel();
    addEventListener("pagehide", leave);
    await work(this);
    removeEventListener("pagehide", leave);
    this.#close();
  }

  async ask(query) {
    const outcome = { ...query, isOpen: true };
    if (!this.isOpen) return outcome;
    this.outcomes.push(outcome);
    const update = (changes) => {
      if (!this.isOpen) return;
      Object.assign(outcome, changes);
      this.#onChange(this);
    };
    try {
      const answer = await this.#server.ask(query, this.#controller.signal, (job) =>
        update({ progress: job.progress, result: job.partial }),
      );
      if (!answer) this.notes.push(`${query.label}: the job was canceled on the server.`);
      update({ answer, result: answer, isOpen: false });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      update({ problem: error.document, result: null, isOpen: false });
    }
    return outcome;
  }

  /** Stop every job. What has been estimated so far stays. */
  cancel() {
    if (this.isOpen) this.#controller.abort();
    this.#close();
  }

  #close() {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.#onChange(this);
  }
}
