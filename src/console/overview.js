// The overview: the daemon's status, and its last hour as small graphs.

import { get, keepFresh, whatIsLeftOut } from "./api.js";
import { duration, element, refill, statusBadge, table } from "./dom.js";

const REFRESH_MILLISECONDS = 5000;
const MINUTES = 60;
const SECONDS_A_DAY = 86400;
const EXPIRY_WARNING_DAYS = 21;
const NEAR_LIMIT = 0.8;

// Beside a counter's graph stands the hour's sum, and beside any other the value now.
const GRAPHS = [
  { title: "Jobs", member: "jobs" },
  { title: "Jobs started", member: "job_starts", isCounter: true },
  { title: "Disconnected", member: "disconnects", isCounter: true, isTrouble: true },
  { title: "Refusals", member: "refusals", isCounter: true, isTrouble: true },
  { title: "Failed sign-ons", member: "failed_sign_ons", isCounter: true, isTrouble: true },
  { title: "Longest pause", member: "loop_lag_milliseconds", unit: " ms" },
];

const REFUSAL_CAUSES = {
  address: "Address not in allow_from",
  limit: "A limit was reached",
  proxy_header: "No valid PROXY header",
  tls: "TLS failed",
  negotiation: "Telnet negotiation failed",
  device: "Device not available",
};

/** @param {number} value @returns {string} */
const number = (value) => value.toLocaleString();

/** @param {string} time @returns {string} */
const localTime = (time) => new Date(time).toLocaleString();

/** @param {number[]} values @returns {number} */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @param {string} text @param {string} look @returns {HTMLElement} */
const marked = (text, look) => element("span", { class: look }, text);

/** @param {number} count @param {string} search @returns {HTMLElement} */
function jobsLink(count, search) {
  return count ? element("a", { href: `#/jobs/${encodeURIComponent(search)}` }, number(count)) : marked("0", "hint");
}

/** @param {Object} status @returns {HTMLElement[]} */
function tiles(status) {
  const tile = (label, count, search) => element("div", { class: "card tile" }, element("b", {}, jobsLink(count, search)), label);
  return [
    tile(marked("All jobs", "hint"), sum(Object.values(status.jobs)), "*ALL"),
    ...Object.entries(status.jobs).map(([name, count]) => tile(statusBadge(name), count, `status=${name}`)),
  ];
}

/** @param {Object} kind A row of GRAPHS. @param {Object[]} minutes @returns {HTMLElement} */
function graph({ title, member, isCounter, isTrouble, unit = "" }, minutes) {
  const values = minutes.map((minute) => minute[member]);
  const highest = Math.max(...values);
  const peak = `peak ${number(highest)}${unit}${isCounter ? "/min" : ""}`;
  const bars = minutes.map((minute, index) => element("span", {
    title: `${new Date(minute.time).toLocaleTimeString([], { timeStyle: "short" })}: ${number(minute[member])}${unit}`,
    style: { "grid-column": MINUTES - minutes.length + index + 1, "--share": minute[member] / (highest || 1) },
  }));
  return element("section", { class: "card graph" },
    element("h2", {}, title, element("b", {}, `${number(isCounter ? sum(values) : values.at(-1))}${unit}`)),
    element("div", { class: isTrouble ? "bars trouble" : "bars", role: "img", "aria-label": `${title}: ${peak}` }, ...bars),
    element("p", { class: "hint" }, element("span", {}, "Last hour"), element("span", {}, peak)));
}

/** @param {Object} status @returns {?HTMLElement} */
function servicesTable({ services, jobs }) {
  const statuses = Object.keys(jobs);
  return table(["Service", ...statuses.map((name) => `${name}#`)], services.map((service) =>
    [service.name, ...statuses.map((name) => jobsLink(service.jobs[name], `service=${service.name} status=${name}`))]), "None.");
}

/** @param {Object} status @returns {?HTMLElement} */
function listenersTable({ listeners }) {
  return listeners && table(["Listener", "Address", "TLS", "Services"], listeners.map((each) =>
    [each.name, each.address, each.tls ? "yes" : "no", each.services.join(" ")]), "They are closed.");
}

/** @param {Object} status @returns {?HTMLElement} */
function limitsTable({ limits }) {
  const meter = ({ used, limit }) =>
    element("span", { class: used >= NEAR_LIMIT * limit ? "meter trouble" : "meter", title: `${Math.floor(100 * used / limit)}%`, style: { "--share": Math.min(1, used / limit) } });
  return limits && table(["Limit", "Used#", "Of#", ""], limits.map((each) =>
    [each.name, number(each.used), number(each.limit), meter(each)]), "None.");
}

/** @param {Object} status @returns {?HTMLElement} */
function certificatesTable({ certificates }) {
  const daysLeft = (seconds) => {
    const days = Math.floor(seconds / SECONDS_A_DAY);
    return seconds < 0 ? marked("expired", "bad") : marked(number(days), days < EXPIRY_WARNING_DAYS ? "doubtful" : "");
  };
  return table(["Section", "Expires", "Days left#"], certificates.map((each) =>
    [`${each.section} ${each.name}`, localTime(each.expires), daysLeft(each.seconds_left)]), "No certificate is configured.");
}

/** @param {Object} status @returns {?HTMLElement} */
function refusalsTable({ refusals, failed_sign_ons: signOns }) {
  return refusals && table(["Cause", "Count#"], [
    ...Object.entries(refusals).map(([cause, count]) => [REFUSAL_CAUSES[cause] ?? cause, number(count)]),
    ["Wrong user or password", number(signOns)],
  ], "None.");
}

/** @param {Object} status @returns {?HTMLElement} */
function processesTable({ processes }) {
  return table(["Process", "Version", "Started", "Jobs#"], processes.map((each) =>
    [each.pid, each.version, localTime(each.started), each.silent ? marked("no answer", "bad") : number(each.jobs)]), "None.");
}

/** @param {Object} status @returns {?HTMLElement} */
function lastReload({ last_reload: reload }) {
  if (!reload) {
    return reload === null && element("p", { class: "empty" }, "There has been none since the start.");
  }
  return element("div", {},
    reload.ok ? `It worked, at ${localTime(reload.time)}.` : marked(`It failed, at ${localTime(reload.time)}. The old settings are in force.`, "bad"),
    ...[...reload.faults, ...reload.warnings].map((finding) => element("code", { class: "fault" }, finding)));
}

/** @param {Object} status @returns {?HTMLElement} */
function hostsTable({ hosts }) {
  return hosts && table(["Host", "Relay", "State", "Sessions#"], hosts.map((each) =>
    [each.host, each.service, each.up ? "up" : element("strong", { class: "attention" }, `down: ${each.reason}`), each.sessions]), "There is no relay.");
}

// A card is left out if the status lacks its member, as it does for an operator with less authority.
const CARDS = [
  ["services", "Services", servicesTable],
  ["listeners", "Listeners", listenersTable],
  ["hosts", "Hosts", hostsTable],
  ["limits", "Limits", limitsTable],
  ["refusals", "Refusals since the start", refusalsTable],
  ["certificates", "Certificates", certificatesTable],
  ["last_reload", "Last reload", lastReload],
  ["processes", "Processes", processesTable],
];

/** @param {Object} status @returns {Array<HTMLElement|string|false>} */
function summary(status) {
  return [
    status.ready ? marked("Ready", "badge RUN") : marked("Not ready", "badge DSC"),
    status.not_ready_because && marked(status.not_ready_because, "bad"),
    status.last_reload?.ok === false && marked("Reload failed", "badge DSC"),
    status.log_lines_dropped > 0 && marked(`${number(status.log_lines_dropped)} log lines lost`, "badge"),
    marked(`Version ${status.version}, up ${duration(status.uptime_seconds)}`, "hint"),
  ];
}

/** @param {HTMLElement} view @param {{signal: AbortSignal}} visit */
export function showOverview(view, { signal }) {
  const state = element("span", { class: "bar", id: "state" });
  const alert = element("p", { role: "alert" });
  const counts = element("div", { class: "tiles" });
  const graphs = element("div", { class: "graphs" });
  const cards = CARDS.map(([member]) => element("section", { class: "card", id: member }));

  async function refresh() {
    const status = await get("status");
    state.replaceChildren(...summary(status).filter(Boolean));
    refill(counts, status.jobs, () => tiles(status));
    refill(graphs, status.last_hour ?? null, () => (status.last_hour ? GRAPHS.map((kind) => graph(kind, status.last_hour)) : []));
    CARDS.forEach(([member, title, build], index) => refill(cards[index], [status[member]], () => {
      const content = build(status);
      return content ? [element("h2", {}, title), content] : [];
    }));
    return whatIsLeftOut(status);
  }

  view.replaceChildren(element("div", { class: "bar" }, element("h1", {}, "Overview"), state), alert,
    counts, graphs, element("div", { class: "cards" }, ...cards));
  keepFresh(refresh, REFRESH_MILLISECONDS, alert, signal);
}
