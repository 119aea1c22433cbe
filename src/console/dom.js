// Builds elements. Text goes in only as text nodes, so nothing from a job can become markup.

/**
 * @param {string} tag
 * @param {Object<string, *>} [properties] "on..." are listeners, "style" is by property name.
 * @param {...(Node|string|number|false|null|undefined)} children
 * @returns {HTMLElement}
 */
export function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) {
      made.addEventListener(name.slice(2), value);
    } else if (name === "style") {
      Object.entries(value).forEach((entry) => made.style.setProperty(...entry));
    } else if (value !== false) {
      made.setAttribute(name, value === true ? "" : value);
    }
  }
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

/**
 * @param {string[]} titles Those that end in "#" are of numbers.
 * @param {Array<Array<Node|string|number>>} rows
 * @param {string} whenEmpty
 * @returns {HTMLElement}
 */
export function table(titles, rows, whenEmpty) {
  if (rows.length === 0) {
    return element("p", { class: "empty" }, whenEmpty);
  }
  const look = (index) => ({ class: titles[index].endsWith("#") && "number" });
  const heading = titles.map((title, index) => element("th", look(index), title.replace("#", "")));
  const body = rows.map((row) =>
    element("tr", {}, ...row.map((cell, index) => element("td", look(index), cell))));
  return element("div", { class: "scrolls" },
    element("table", {},
      element("thead", {}, element("tr", {}, ...heading)),
      element("tbody", {}, ...body)));
}

/**
 * Replaces the children only if `data` has changed, so that focus and selection survive.
 * @param {HTMLElement} parent
 * @param {*} data
 * @param {() => Array<Node|string>} build
 */
export function refill(parent, data, build) {
  const shown = JSON.stringify(data);
  if (parent.shown !== shown) {
    parent.shown = shown;
    parent.replaceChildren(...build().filter(Boolean));
  }
}

const STATUS_MEANINGS = {
  RUN: "Working",
  DSPW: "Waiting for a key",
  HLD: "Suspended by an operator",
  MSGW: "Showing a message",
  SRQ: "In the system request menu",
  DSC: "Waiting for its terminal to return",
};

/** @param {string} status @returns {HTMLElement} */
export function statusBadge(status) {
  return element("span", { class: `badge ${status}`, title: STATUS_MEANINGS[status] }, status);
}

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  const units = [[86400, "d"], [3600, "h"], [60, "min"]];
  const [size, name] = units.find(([each]) => seconds >= 2 * each) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${name}`;
}
