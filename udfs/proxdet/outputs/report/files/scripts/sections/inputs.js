// The sections on what went into the indices, and on what the model leaves out.
import { chart } from "../charts.js";
import { find, has, methodLabel, packed, populationOf, rowsOf } from "../data.js";
import { capital, caption, fixed, subheading } from "../elements.js";
import { fold } from "../folds.js";
import { areasInside, isTotal, subgroupsOf } from "../selections.js";
import { cell, labels, numbers, table } from "../tables.js";
import { points } from "./places.js";

const MOST_COLUMNS = 10;
const SYMBOLS = {
  "f(a)": "asfr",
  m: "exposed",
  "g(a)": "marital_fertility",
  u: "prevalence",
  "o(a)": "overlap",
  e: "effectiveness",
  "ab(a)": "abortions_per_woman_year",
  b: "births_averted_per_abortion",
  "r(a)": "fecundity_adjustment",
  "ff(a)": "fecundity_rate",
};
const TOTALS = { i: "infecundable_months", TFR: "tfr", TM: "total_marital_fertility", TAR: "total_abortion_rate" };
const describedOf = new Map(rowsOf("described").map((row) => [row.population_id, row]));
const isIndex = (measure) => measure === "sterility_index";
const fieldOf = (measure) => (isIndex(measure) ? measure : `${measure}_pct`);
const decimalsOf = (measure) => (isIndex(measure) ? 3 : 1);

function described(populations) {
  const nameOf = (population) => (isTotal(population) ? population.area : capital(population.group));
  return populations
    .filter(({ place }) => describedOf.has(place))
    .map((population) => ({ ...describedOf.get(population.place), label: nameOf(population) }));
}

// The area, the areas within it and its subgroups.
const describedWithin = (view) => described([...new Set([view.area, ...areasInside(view), ...subgroupsOf(view)])]);

function indicatorColumns(headings, rows) {
  return Object.entries(headings)
    .filter(([measure]) => has(rows, fieldOf(measure)))
    .map(([measure, heading]) => [
      isIndex(measure) ? heading : `${heading}, %`,
      (row) => cell(row, fieldOf(measure), decimalsOf(measure)),
      true,
    ]);
}

// Sets of columns, by their titles. Those without a figure are left out.
function panelsOf(rows) {
  const { indicators, states, contraceptives } = packed.headings;
  const known = (headings, field) => {
    const fields = Object.entries(headings).map(([name, label]) => [label, field(name)]);
    return numbers(Object.fromEntries(fields.filter(([, each]) => rows.some((row) => row[each] > 0))), 1);
  };
  return Object.entries({
    "Unions and contraception": indicatorColumns(indicators, rows),
    "Married women who use each contraceptive, %": known(contraceptives, (name) => `${name}_use_pct`),
    "Mean months after a birth": known(states, (state) => `mean_${state}_months`),
    "Median months after a birth": known(states, (state) => `median_${state}_months`),
  }).filter(([, columns]) => columns.length);
}

// In tables that fit a page.
function tablesOf(rows) {
  const starts = (columns) => [...columns.keys()].filter((place) => place % MOST_COLUMNS === 0);
  return panelsOf(rows).map(([title, columns]) => [
    subheading(title),
    starts(columns).map((start) => table([labels("Population"), ...columns.slice(start, start + MOST_COLUMNS)], rows)),
  ]);
}

export function inputs(view) {
  const rows = describedWithin(view);
  const used = find("method_inputs", view.area, view.method).map((row) => ({ ...row, label: capital(row.age_group) }));
  const given = (fields) => Object.fromEntries(Object.entries(fields).filter(([, field]) => has(used, field)));
  const columns = [...numbers(given(SYMBOLS), 4), ...numbers(given(TOTALS), 2)];
  if (!columns.length && !panelsOf(rows).length) return null;
  return () => [
    tablesOf(rows.slice(0, 1)),
    rows.length > 1 &&
      panelsOf(rows).length > 0 &&
      fold("inputs-within", "The same for its regions and subgroups", () => tablesOf(rows)),
    columns.length > 0 && [
      subheading(`What ${methodLabel(view.method)} used`),
      caption(packed.words.symbols),
      table([labels("Age"), ...columns], used),
    ],
  ];
}

// Regions differ in many ways at once, so this says no more than whether the two go together.
function association(fit) {
  if (fit.correlation_lower === null) return "too few regions to test";
  if (fit.correlation_lower <= 0 && fit.correlation_upper >= 0) return "not statistically significant";
  return `where it is higher, implied fecundity is ${fit.correlation < 0 ? "lower" : "higher"}`;
}

function againstFecundity(view) {
  const headings = packed.headings.leftOut;
  const isOfView = (row) =>
    view.area.area_level === "national" && row.survey_id === view.survey.survey_id && row.method === view.method;
  const fits = rowsOf("indicator_fits").filter((row) => isOfView(row) && row.correlation !== null);
  const regions = described(areasInside(view)).flatMap((row) =>
    find("estimates", populationOf(row), view.method)
      .filter((estimate) => estimate.implied_fecundity !== null)
      .map(({ method, implied_fecundity: x, messages }) => ({ ...row, method, x, messages })),
  );
  const rows = fits.flatMap(({ measure, correlation }, place) =>
    points(regions, fieldOf(measure), decimalsOf(measure), () => ({
      place,
      panel: `${headings[measure]}${isIndex(measure) ? "" : ", %"}: r = ${fixed(correlation, 2)}`,
    })),
  );
  const columns = [
    ["Against implied fecundity", (row) => headings[row.measure]],
    ...numbers({ Regions: "regions" }, 0),
    ...numbers({ Correlation: "correlation" }, 2),
    ["Reading", association],
  ];
  return (
    rows.length > 0 && [
      chart(view, "scatter", rows, {
        what: "What the model leaves out, against implied fecundity",
        params: { across: "Implied fecundity" },
      }),
      caption(
        `This is an association, and shows no cause. Of several ${packed.words.level} intervals, one may leave out 0 by chance.`,
      ),
      table(columns, fits),
    ]
  );
}

export function leftOut(view) {
  const rows = describedWithin(view).map((row) => ({ ...row, messages: row.left_out_messages }));
  const columns = indicatorColumns(packed.headings.leftOut, rows);
  if (!columns.length) return null;
  return () => [
    caption(
      "Sterility, absent spouses and little sex lower fertility, and the model has no index for them.",
      packed.words.among,
    ),
    table([labels("Population"), ...columns], rows),
    againstFecundity(view),
  ];
}
