// The jobs that are ticked in the list, and the buttons that send them a message or end them.

import { post, whatIsLeftOut } from "./api.js";
import { element } from "./dom.js";
import { ask } from "./job.js";

const NAMES_A_REQUEST = 1000;

/** @param {number} count @returns {string} */
export const countJobs = (count) => `${count.toLocaleString()} ${count === 1 ? "job" : "jobs"}`;

/**
 * Acts on the named jobs, in requests that stay within the port's limit.
 * @param {string} route @param {string[]} names @param {Object} members
 * @returns {Promise<{done: number, refusals: Object[], leftOut: string}>}
 */
async function actOn(route, names, members) {
  const outcome = { done: 0, refusals: [], leftOut: "" };
  for (let first = 0; first < names.length; first += NAMES_A_REQUEST) {
    const answer = await post(route, { ...members, jobs: names.slice(first, first + NAMES_A_REQUEST) });
    outcome.done += answer.done;
    outcome.refusals.push(...answer.jobs.filter((job) => job.error));
    outcome.leftOut = outcome.leftOut || whatIsLeftOut(answer);
  }
  return outcome;
}

export class Selection {
  /** @param {() => void} onChange */
  constructor(onChange) {
    this.onChange = onChange;
    /** @type {Set<string>} The jobs' full names. */
    this.names = new Set();
    this.note = element("span", { class: "hint", id: "outcome", role: "status" });
    this.alert = element("p", { role: "alert" });
    this.count = element("span", { id: "selected" });
    this.buttons = element("span", { class: "bar", hidden: true }, this.count,
      element("button", { type: "button", onclick: () => this.message() }, "Message"),
      element("button", { type: "button", class: "danger", onclick: () => this.end() }, "End"));
  }

  /** Ticks the jobs, or clears them if all are ticked. @param {Object[]} jobs */
  toggle(jobs) {
    const hasAll = this.hasAll(jobs);
    jobs.forEach(({ job }) => (hasAll ? this.names.delete(job) : this.names.add(job)));
    this.note.textContent = "";
    this.onChange();
  }

  /** @param {Object[]} jobs @returns {boolean} */
  hasAll(jobs) {
    return jobs.length > 0 && jobs.every(({ job }) => this.names.has(job));
  }

  /** A job that leaves the list is unticked, so that nothing hidden is ended. @param {Object[]} listed */
  keepOnly(listed) {
    this.names = new Set(listed.map(({ job }) => job).filter((name) => this.names.has(name)));
    this.buttons.hidden = this.names.size === 0;
    this.count.textContent = `${this.names.size.toLocaleString()} selected`;
  }

  /** @param {string} label @param {() => Object[]} jobs @returns {HTMLElement} */
  checkbox(label, jobs) {
    const toggle = (event) => {
      event.preventDefault();
      this.toggle(jobs());
    };
    return element("span", { class: "tick", role: "checkbox", "aria-label": label, "aria-checked": String(this.hasAll(jobs())), onclick: toggle });
  }

  async message() {
    const names = [...this.names];
    const text = await ask(`Message to ${countJobs(names.length)}`, "Send", true);
    if (text !== null) {
      await this.report("Sent the message to", actOn("message", names, { text }));
    }
  }

  async end() {
    const names = [...this.names];
    if (await ask(`End ${countJobs(names.length)}? Work that is not saved is lost.`, `End ${countJobs(names.length)}`, false) !== null) {
      await this.report("Ended", actOn("end", names, {}));
    }
  }

  /** @param {string} deed @param {Promise<{done: number, refusals: Object[], leftOut: string}>} outcome */
  async report(deed, outcome) {
    try {
      const { done, refusals: [first, ...others], leftOut } = await outcome;
      this.note.textContent = `${deed} ${countJobs(done)}.`;
      const refused = first ? `${countJobs(others.length + 1)} refused. ${first.job}: ${first.error.text} (${first.error.id})` : "";
      this.alert.textContent = `${refused} ${leftOut}`.trim();
    } catch (error) {
      this.alert.textContent = error.message;
    }
  }
}
