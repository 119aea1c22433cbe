// The view by record format: which are in use, which are slow, and which were never shown.

import { get, keepFresh, whatIsLeftOut } from "./api.js";
import { duration, element, refill, table } from "./dom.js";

const REFRESH_MILLISECONDS = 3000;
const ROWS_MAX = 300;
const ORDERS = { jobs: "Most jobs", mean_response_seconds: "Slowest", displays: "Most displays", seconds_shown: "Most time" };

const fileOf = (record) => `${record.library}/${record.file}`;

/** @param {number} seconds @returns {string} */
function responseTime(seconds) {
  return seconds < 1 ? `${(seconds * 1000).toFixed(seconds < 0.01 ? 1 : 0)} ms` : `${seconds.toFixed(2)} s`;
}

function usedRow(record) {
  const search = encodeURIComponent(record.file.startsWith("*") ? record.record : `${fileOf(record)} ${record.record}`);
  return [
    record.screen === `${record.file}/${record.record}` ? record.record : `${record.screen} (${record.record})`,
    fileOf(record),
    record.jobs ? element("a", { href: `#/jobs/${search}` }, record.jobs.toLocaleString()) : 0,
    record.displays?.toLocaleString() ?? "",
    record.responses ? responseTime(record.mean_response_seconds) : "",
    record.displays ? duration(record.seconds_shown) : "",
  ];
}

function byFile(records) {
  const files = new Map();
  for (const record of records) {
    files.set(fileOf(record), [...(files.get(fileOf(record)) ?? []), record.record]);
  }
  return [...files].map(([file, names]) => [file, element("span", { class: "wraps" }, names.join("  "))]);
}

function limited(titles, rows, whenEmpty) {
  const more = rows.length > ROWS_MAX && element("p", { class: "hint" }, `${(rows.length - ROWS_MAX).toLocaleString()} more; narrow the search to see them.`);
  return [table(titles, rows.slice(0, ROWS_MAX), whenEmpty), more];
}

/** @param {HTMLElement} view @param {{signal: AbortSignal}} visit */
export function showRecords(view, { signal }) {
  let used = [];
  let unused = null;
  const search = element("input", { type: "search", "aria-label": "Search record formats", placeholder: "Search file or record…", oninput: draw });
  const order = element("select", { "aria-label": "Order", onchange: draw }, ...Object.entries(ORDERS).map(([value, name]) => element("option", { value }, name)));
  const alert = element("p", { role: "alert" });
  const usedPart = element("div", { id: "used" });
  const unusedPart = element("div", { id: "unused" }, element("p", { class: "empty" }, "Reading the libraries…"));

  function draw() {
    const wanted = (record) => `${fileOf(record)} ${record.record} ${record.screen ?? ""}`.toUpperCase().includes(search.value.trim().toUpperCase());
    const listed = used.filter(wanted).sort((a, b) => (b[order.value] ?? 0) - (a[order.value] ?? 0));
    refill(usedPart, listed, () =>
      limited(["Record", "Display file", "Jobs now#", "Displays#", "Mean response#", "Time on it#"], listed.map(usedRow), "No record format to list."));
    if (unused) {
      const shown = new Set(used.map((record) => `${fileOf(record)} ${record.record}`));
      const never = unused.filter((record) => wanted(record) && !shown.has(`${fileOf(record)} ${record.record}`));
      refill(unusedPart, [search.value, never.length], () => limited(["Display file", "Records"], byFile(never), "None."));
    }
  }

  view.replaceChildren(
    element("div", { class: "bar" }, element("h1", {}, "Record formats"), order, search), alert,
    element("section", { class: "card" }, element("h2", {}, "Shown since the daemon started"), usedPart),
    element("section", { class: "card" }, element("h2", {}, "In the libraries, and never shown"), unusedPart));
  keepFresh(async () => {
    const answer = await get("records");
    used = answer.records;
    draw();
    return whatIsLeftOut(answer);
  }, REFRESH_MILLISECONDS, alert, signal);
  get("never_shown").then((answer) => {
    unused = answer.records;
    draw();
  }, (error) => unusedPart.replaceChildren(element("p", { class: "empty" }, error.message)));
}
