// Tables of figures. A column is [heading, a row's cell, whether it is a number].
import { DETERMINANTS, INDICES, namesFor, packed } from "./data.js";
import { capital, caption, element, figure, interval, isUnmeasured } from "./elements.js";
import { fold } from "./folds.js";
import { namedNotes, shortened } from "./notes.js";

const LETTERS = "abcdefghijklmnopqrstuvwxyz";
const letter = (place) => (place < 26 ? "" : letter(Math.floor(place / 26) - 1)) + LETTERS[place % 26];

export const under = (text) => text && [" ", element("span", { className: "bounds" }, text)];
export const cell = (row, field, decimals, mark = "") => [
  figure(row, field, decimals) + mark,
  under(interval(row, field, decimals)),
];
export const numbers = (fields, decimals) =>
  Object.entries(fields).map(([heading, field]) => [heading, (row) => cell(row, field, decimals), true]);
export const labels = (heading) => [heading, (row) => row.label];
export const [TFR_COLUMN] = numbers({ TFR: "tfr_observed" }, 2);
export const INDEX_COLUMNS = numbers(Object.fromEntries(INDICES.map((index) => [capital(index), index])), 3);
export const FACTORS = [...DETERMINANTS, "implied_fecundity"];

export function shareColumns(rows) {
  return DETERMINANTS.map((name) => `share_${name}`).map((field) => [
    `${namesFor(rows)[field]}, %`,
    (row) => cell(row, field, 1, row[`${field}_beyond_error`] && row[field] !== null ? " ‡" : ""),
    true,
  ]);
}

export function termColumns(rows) {
  const term = (row, name) => [
    cell(row, name, 2, row.disputed?.includes(name) ? " †" : ""),
    under(isUnmeasured(row, name) && row[name] !== null && packed.words.notMeasured),
  ];
  return [
    ...numbers({ Total: "tfr_difference" }, 2),
    ...FACTORS.map((name) => [namesFor(rows)[name], (row) => term(row, name), true]),
  ];
}

// The rows' notes become lettered footnotes.
export function table(columns, rows) {
  const footnotes = [...new Set(rows.flatMap(namedNotes))];
  const marks = (row) =>
    namedNotes(row)
      .map((note) => footnotes.indexOf(note))
      .sort((a, b) => a - b)
      .map(letter)
      .join(", ");
  const all = footnotes.length && rows.length > 1 ? [...columns, ["Notes", marks]] : columns;
  const line = (tag, cellOf) =>
    element(
      "tr",
      {},
      all.map((column) => element(tag, { className: column[2] ? "number" : "" }, cellOf(column))),
    );
  const body = rows.map((row) => line("td", (column) => column[1](row)));
  const grid = element(
    "table",
    {},
    element(
      "thead",
      {},
      line("th", (column) => column[0]),
    ),
    element("tbody", {}, body),
  );
  return element(
    "div",
    {},
    element("div", { className: "scroll" }, grid),
    caption(grid.textContent.includes("‡") && "‡ The difference from the nation's share is statistically significant."),
    footnotes.length > 0 &&
      element(
        "ol",
        { className: "notes", type: "a" },
        footnotes.map((note) => element("li", {}, shortened(note))),
      ),
  );
}

export const figuresAndNotes = (key, columns, rows) =>
  fold(`${key}-figures`, "Figures and notes", () => table(columns, rows));
