// The job list. Only the rows in sight exist, so its length costs next to nothing.

import { ApiError, daemon, get, keepFresh, whatIsLeftOut } from "./api.js";
import { duration, element, refill, statusBadge } from "./dom.js";
import { parseSearch } from "./search.js";
import { Selection, countJobs } from "./selection.js";

const ROW_HEIGHT = 34;
const SPARE_ROWS = 8;
const REFRESH_MILLISECONDS = 3000;

/** @param {Object} job @returns {string|HTMLElement} FILE/RECORD loses its file, which has a column of its own. */
function screenName(job) {
  const name = job.screen === `${job.file}/${job.record}` ? job.record : job.screen;
  return job.attention ? element("strong", { class: "attention", title: "Needs attention" }, `! ${name}`) : name;
}

// A job's name holds its user and its device, so its column sorts by those too.
const COLUMNS = [
  { title: "Job", member: "job", otherOrders: { User: "user", Device: "device" } },
  { title: "Status", member: "status", show: (job) => statusBadge(job.status) },
  { title: "Idle", member: "idle_seconds", show: (job) => duration(job.idle_seconds), minor: true },
  { title: "On the host", member: "on_host", minor: true },
  { title: "Service", member: "service", minor: true },
  { title: "Display file", member: "qualified", minor: true },
  { title: "Screen", member: "screen", otherOrders: { Record: "record" }, show: screenName },
  { title: "Address", member: "address", minor: true },
];

// Kept across a visit to a job.
const order = { member: "job", rising: true };
let lastSearch = "";

/** @param {Object} job @returns {Object} */
function prepared(job) {
  const qualified = job.file && !job.file.startsWith("*") ? `${job.library}/${job.file}` : "";
  const onHost = [job.host_user, job.host_device].filter(Boolean);
  const words = [job.job, job.status, job.service, qualified, job.record, job.title, job.screen, job.address, ...onHost];
  const names = [...words, job.user, job.device, job.file].filter(Boolean);
  return { ...job, qualified, on_host: onHost.join(" "), names, words: words.join(" ").toLowerCase() };
}

/** @param {Object} a @param {Object} b @returns {number} */
function compare(a, b) {
  if (a.attention !== b.attention) {
    return a.attention ? -1 : 1;
  }
  const [first, second] = order.rising ? [a[order.member], b[order.member]] : [b[order.member], a[order.member]];
  return first < second ? -1 : Number(first > second);
}

/** @param {Object} job @param {number} index @param {boolean} isChosen @param {?Selection} selection @returns {HTMLElement} */
function row(job, index, isChosen, selection) {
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
  }, ...cells, selection?.checkbox(`Select ${job.job}`, () => [job]));
}

/** @param {Object} column @param {(member: string) => void} sortBy @returns {HTMLElement} */
function columnHeader({ title, member, minor, otherOrders }, sortBy) {
  const orders = Object.entries({ [title]: member, ...otherOrders });
  const sorts = orders.some(([, each]) => each === order.member);
  return element("span", { role: "columnheader", class: minor ? "minor" : false, "aria-sort": sorts && (order.rising ? "ascending" : "descending") },
    ...orders.map(([label, each]) =>
      element("button", { type: "button", class: each === order.member && "sorts", onclick: () => sortBy(each) }, label)));
}

/**
 * @param {HTMLElement} view
 * @param {{operator: Object, argument: string, signal: AbortSignal}} visit The argument is a search.
 */
export function showJobs(view, { operator, argument, signal }) {
  let all = null;
  let listed = [];
  let chosen = -1;
  const selection = operator.control ? new Selection(draw) : null;

  const search = element("input", { type: "search", "aria-label": "Search jobs", placeholder: "Search: orders, DOCK*, status=DSC   ( / )", value: argument || lastSearch });
  const count = element("span", { class: "hint", id: "count" }, "Loading…");
  const alert = element("p", { role: "alert" });
  const empty = element("p", { class: "empty" });
  const heading = element("div", { role: "row", class: "heading" });
  const rows = element("div", { class: "rows", role: "rowgroup" });
  const scroller = element("div", { class: "scroller", tabindex: 0, "aria-label": "Jobs; use the arrow keys, Enter to open, and Space to select" }, rows, empty);
  const grid = element("div", { role: "grid", class: selection ? "card jobs selects" : "card jobs" }, heading, scroller);

  function drawRows() {
    const first = Math.max(0, Math.floor(scroller.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const inSight = listed.slice(first, first + Math.ceil(scroller.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
    const ticks = inSight.map((job) => selection?.hasAll([job]));
    refill(rows, [first, chosen, inSight, ticks], () => inSight.map((job, index) => row(job, first + index, first + index === chosen, selection)));
  }

  function sortBy(member) {
    order.rising = order.member !== member || !order.rising;
    order.member = member;
    draw();
    heading.querySelector(".sorts").focus();
  }

  function draw() {
    lastSearch = search.value;
    const { filters, passes } = parseSearch(search.value);
    const isFiltered = Object.keys(filters).length > 0;
    const chosenId = listed[chosen]?.id;
    listed = (all ?? []).filter(passes).sort(compare);
    chosen = listed.findIndex((job) => job.id === chosenId);
    selection?.keepOnly(listed);
    refill(heading, [order, selection?.hasAll(listed)], () =>
      [...COLUMNS.map((column) => columnHeader(column, sortBy)), selection?.checkbox("Select all that are listed", () => listed)]);
    if (all) {
      const total = countJobs(all.length);
      count.textContent = listed.length === all.length ? total : `${listed.length.toLocaleString()} of ${total}`;
      empty.textContent = all.length || isFiltered ? "No job matches the search." : "No jobs. One appears here as soon as a terminal connects.";
    }
    empty.hidden = listed.length > 0;
    grid.ariaRowCount = listed.length + 1;
    rows.style.height = `${listed.length * ROW_HEIGHT}px`;
    drawRows();
  }

  function onKey(event) {
    const page = Math.floor(scroller.clientHeight / ROW_HEIGHT);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page }[event.key];
    if (document.querySelector("dialog")) {
      return;
    }
    if (event.key === "/" && event.target !== search) {
      search.select();
    } else if (event.key === " " && selection && chosen >= 0 && !event.target.closest("input, button")) {
      selection.toggle([listed[chosen]]);
    } else if (event.key === "a" && (event.ctrlKey || event.metaKey) && selection && event.target !== search) {
      selection.toggle(listed);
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

  /** Filters that the daemon refuses leave the list empty, so that nothing is selected by mistake. */
  async function refresh() {
    try {
      const answer = await get("jobs", parseSearch(search.value).filters);
      all = answer.jobs.map(prepared);
      return whatIsLeftOut(answer);
    } catch (error) {
      all = error instanceof ApiError && error.status === 400 ? [] : all;
      throw error;
    } finally {
      draw();
    }
  }

  function onSearch() {
    const filtersOf = (text) => JSON.stringify(parseSearch(text).filters);
    if (filtersOf(search.value) !== filtersOf(lastSearch)) {
      daemon.dispatchEvent(new Event("change"));
    }
    draw();
  }

  search.addEventListener("input", onSearch);
  scroller.addEventListener("scroll", drawRows);
  addEventListener("resize", drawRows, { signal });
  addEventListener("keydown", onKey, { signal });
  signal.addEventListener("abort", () => document.querySelector("dialog")?.close());
  const bar = element("div", { class: "bar list-bar" }, element("h1", {}, "Jobs"), count, selection?.buttons, selection?.note, search);
  view.replaceChildren(...[bar, alert, selection?.alert, grid].filter(Boolean));
  draw();
  keepFresh(refresh, REFRESH_MILLISECONDS, alert, signal);
}
