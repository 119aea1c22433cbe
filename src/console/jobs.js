// The job list. Only the rows in sight exist, so its length costs next to nothing.

import { get, keepFresh } from "./api.js";
import { duration, element, refill, statusBadge } from "./dom.js";

const ROW_HEIGHT = 34;
const SPARE_ROWS = 8;
const REFRESH_MILLISECONDS = 3000;

const COLUMNS = [
  { title: "Job", member: "job" },
  { title: "Status", member: "status", show: (job) => statusBadge(job.status) },
  { title: "Idle", member: "idle_seconds", show: (job) => duration(job.idle_seconds), minor: true },
  { title: "Service", member: "service", minor: true },
  { title: "Display file", member: "qualified", minor: true },
  { title: "Record", member: "record", show: (job) => job.title || job.record },
  { title: "Address", member: "address", minor: true },
];

// Kept across a visit to a job.
const order = { member: "job", rising: true };
let lastSearch = "";

/** @param {Object} job @returns {Object} */
function prepared(job) {
  const qualified = job.file && !job.file.startsWith("*") ? `${job.library}/${job.file}` : "";
  const words = [job.job, job.status, job.service, qualified, job.record, job.title, job.address];
  return { ...job, qualified, words: words.join(" ").toLowerCase() };
}

/** @param {Object} a @param {Object} b @returns {number} */
function compare(a, b) {
  const [first, second] = order.rising ? [a[order.member], b[order.member]] : [b[order.member], a[order.member]];
  return first < second ? -1 : Number(first > second);
}

/** @param {Object} job @param {number} index @param {boolean} isChosen @returns {HTMLElement} */
function row(job, index, isChosen) {
  const cells = COLUMNS.map((column) =>
    element("span", { role: "gridcell", class: column.minor && "minor" }, column.show?.(job) ?? job[column.member]));
  return element("a", {
    id: `job-${job.id}`,
    role: "row",
    tabindex: -1,
    href: `#/job/${job.id}`,
    "aria-rowindex": index + 2,
    "aria-selected": String(isChosen),
    style: { top: `${index * ROW_HEIGHT}px` },
  }, ...cells);
}

/**
 * @param {HTMLElement} view
 * @param {{argument: string, signal: AbortSignal}} visit The argument is a search.
 */
export function showJobs(view, { argument, signal }) {
  let all = null;
  let listed = [];
  let chosen = -1;

  const search = element("input", { type: "search", "aria-label": "Search jobs", placeholder: "Search user, device, file, record…   ( / )", value: argument || lastSearch });
  const count = element("span", { class: "hint", id: "count" }, "Loading…");
  const alert = element("p", { role: "alert" });
  const empty = element("p", { class: "empty" });
  const heading = element("div", { role: "row", class: "heading" });
  const rows = element("div", { class: "rows", role: "rowgroup" });
  const scroller = element("div", { class: "scroller", tabindex: 0, "aria-label": "Jobs; use the arrow keys and Enter" }, rows, empty);
  const grid = element("div", { role: "grid", class: "card jobs" }, heading, scroller);

  function drawRows() {
    const first = Math.max(0, Math.floor(scroller.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const inSight = listed.slice(first, first + Math.ceil(scroller.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    refill(rows, [first, chosen, inSight], () => inSight.map((job, index) => row(job, first + index, first + index === chosen)));
  }

  function sortBy(member) {
    order.rising = order.member !== member || !order.rising;
    order.member = member;
    draw();
    heading.querySelector("[aria-sort] button").focus();
  }

  function draw() {
    lastSearch = search.value;
    const wanted = search.value.toLowerCase().split(/\s+/);
    const chosenId = listed[chosen]?.id;
    listed = (all ?? []).filter((job) => wanted.every((word) => job.words.includes(word))).sort(compare);
    chosen = listed.findIndex((job) => job.id === chosenId);
    refill(heading, order, () => COLUMNS.map(({ title, member, minor }) =>
      element("span", { role: "columnheader", class: minor && "minor", "aria-sort": order.member === member && (order.rising ? "ascending" : "descending") },
        element("button", { type: "button", onclick: () => sortBy(member) }, title))));
    if (all) {
      const total = `${all.length.toLocaleString()} ${all.length === 1 ? "job" : "jobs"}`;
      count.textContent = listed.length === all.length ? total : `${listed.length.toLocaleString()} of ${total}`;
      empty.textContent = all.length ? "No job matches the search." : "No jobs. One appears here as soon as a terminal connects.";
    }
    empty.hidden = listed.length > 0;
    grid.ariaRowCount = listed.length + 1;
    rows.style.height = `${listed.length * ROW_HEIGHT}px`;
    drawRows();
  }

  function onKey(event) {
    const page = Math.floor(scroller.clientHeight / ROW_HEIGHT);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page }[event.key];
    if (event.key === "/" && event.target !== search) {
      search.select();
    } else if (event.key === "Enter" && listed.length && !event.target.closest("a, button")) {
      location.hash = `#/job/${listed[Math.max(chosen, 0)].id}`;
    } else if (step) {
      chosen = Math.max(0, Math.min(listed.length - 1, chosen + step));
      const top = chosen * ROW_HEIGHT;
      scroller.scrollTop = Math.min(top, Math.max(scroller.scrollTop, top + ROW_HEIGHT - scroller.clientHeight));
      drawRows();
    } else {
      return;
    }
    event.preventDefault();
  }

  search.addEventListener("input", draw);
  scroller.addEventListener("scroll", drawRows);
  addEventListener("resize", drawRows, { signal });
  addEventListener("keydown", onKey, { signal });
  view.replaceChildren(element("div", { class: "bar" }, element("h1", {}, "Jobs"), count, search), alert, grid);
  draw();
  keepFresh(async () => {
    all = (await get("jobs")).jobs.map(prepared);
    draw();
  }, REFRESH_MILLISECONDS, alert, signal);
}
