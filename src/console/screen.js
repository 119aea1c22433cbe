// A 5250 screen in its colours, with each active record format outlined and named on it.

import { element } from "./dom.js";

const COLOUR_BITS = 0x1a;
const REVERSE = 0x01;
const UNDERLINE = 0x04;
const OUTLINE_TINTS = 4;
const COLOURS = { 0x00: "green", 0x02: "white", 0x08: "red", 0x0a: "red", 0x10: "turquoise", 0x12: "yellow", 0x18: "pink", 0x1a: "blue" };

/** @returns {Object<string, number>} A place in cells, as the style sheet takes it. */
function place(row, column, rows, columns) {
  return { "--row": row - 1, "--column": column - 1, "--rows": rows, "--columns": columns };
}

/** @param {{row: number, column: number, length: number, attribute: number, text: string}} run */
function drawRun(run) {
  const looks = ["run", COLOURS[run.attribute & COLOUR_BITS], run.attribute & REVERSE && "reverse", run.attribute & UNDERLINE && "underline"];
  return element("span", { class: looks.filter(Boolean).join(" "), style: place(run.row, run.column, 1, run.length) }, run.text);
}

/** Records in a window stay inside its border. */
function drawOutlines(records, columns) {
  const frame = records.find((record) => record.type === "*WINDOW");
  return records.filter((record) => record.start_row > 0).map((record, index) => {
    const inset = record === frame ? 0 : 1;
    const left = frame ? frame.window_start_column + inset : 1;
    const right = frame ? frame.window_end_column - inset : columns;
    return element("div", {
      class: `outline tint${index % OUTLINE_TINTS}${record === frame ? " frame" : ""}`,
      style: place(record.start_row, left, record.end_row - record.start_row + 1, right - left + 1),
    }, element("span", {}, `${record.name} ${record.type}`.trim()));
  });
}

/**
 * @param {Object} screen The answer of /v1/screen.
 * @param {Object[]} records Those of OINF0200.
 * @returns {HTMLElement}
 */
export function drawScreen(screen, records) {
  const cursor = element("span", { class: "cursor", style: place(screen.cursor.row, screen.cursor.column, 1, 1) });
  const size = { "--screen-rows": screen.rows, "--screen-columns": screen.columns };
  return element("div", { class: "glass", style: size },
    element("div", { class: "screen", role: "img", "aria-label": screen.lines.join("\n") },
      ...screen.runs.map(drawRun), !screen.locked && cursor, ...drawOutlines(records, screen.columns)));
}
