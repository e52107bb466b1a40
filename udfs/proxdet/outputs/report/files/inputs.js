// The sections on what went into the indices, and on what the model leaves out.
const MOST_COLUMNS = 10;
const describedOf = new Map(tables.described.map((row) => [row.population_id, row]));
const fieldOf = (measure) => (measure === "sterility_index" ? measure : `${measure}_pct`);
const decimalsOf = (measure) => (measure === "sterility_index" ? 3 : 1);
const headingOf = (measure, heading) => (measure === "sterility_index" ? heading : `${heading}, %`);
const has = (rows, field) => rows.some((row) => row[field] != null);

function described(populations, labelOf) {
  return populations.filter(({ place }) => describedOf.has(place)).map((population) => ({ ...describedOf.get(population.place), label: labelOf(population), population }));
}

// The area, its subgroups and the areas within it.
function describedWithin(view) {
  const subgroups = view.populations.filter((other) => other.dimension !== "total" && sameArea(other, view.area));
  const nameOf = (population) => (population.dimension === "total" ? population.area : capital(`${population.dimension_label}: ${population.category_label}`));
  return described([...new Set([view.area, ...areasInside(view), ...subgroups])], nameOf);
}

function indicatorColumns(headings, rows) {
  return Object.entries(headings).filter(([measure]) => has(rows, fieldOf(measure))).map(([measure, heading]) => [headingOf(measure, heading), (row) => withInterval(row, fieldOf(measure), decimalsOf(measure)), true]);
}

// Each set of columns that has any, in tables that fit a page.
function tablesOf(rows, panels) {
  const tableFrom = (columns, start) => table([["Population", (row) => row.label], ...columns.slice(start, start + MOST_COLUMNS)], rows);
  const starts = (columns) => [...columns.keys()].filter((place) => place % MOST_COLUMNS === 0);
  return Object.entries(panels).flatMap(([title, columns]) => (columns.length ? [element("h4", {}, title), ...starts(columns).map((start) => tableFrom(columns, start))] : []));
}

function inputs(view) {
  const { area, method } = view;
  const [rows, { indicators, states, contraceptives }] = [describedWithin(view), packed.headings];
  const known = (fields, among) => Object.fromEntries(fields.filter(([, field]) => among.some((row) => row[field] > 0)));
  const durations = (average, among) => numbers(known(Object.entries(states).map(([state, label]) => [label, `${average}_${state}_months`]), among), 1);
  const panelsOf = (among) => ({
    "Unions and contraception": indicatorColumns(indicators, among),
    "Women in a union who use each contraceptive, %": numbers(known(Object.entries(contraceptives).map(([name, label]) => [label, `${name}_use_pct`]), among), 1),
    "Mean months after a birth": durations("mean", among),
    "Median months after a birth": durations("median", among),
  });
  const used = methodInputsOf(area, method).map((row) => ({ ...row, label: capital(row.age_group) }));
  const symbols = { "f(a)": "asfr", m: "exposed", "g(a)": "marital_fertility", u: "prevalence", "o(a)": "overlap", e: "effectiveness", "ab(a)": "abortions_per_woman_year", b: "births_averted_per_abortion", "r(a)": "fecundity_adjustment", "ff(a)": "fecundity_rate" };
  const given = (fields) => Object.fromEntries(Object.entries(fields).filter(([, field]) => has(used, field)));
  const columns = [...numbers(given(symbols), 4), ...numbers(given({ i: "infecundable_months", TFR: "tfr", TM: "total_marital_fertility", TAR: "total_abortion_rate" }), 2)];
  const parts = [
    ...tablesOf(rows.slice(0, 1), panelsOf(rows.slice(0, 1))),
    ...(rows.length > 1 && tablesOf(rows, panelsOf(rows)).length ? [element("details", {}, element("summary", {}, "The same for its regions and subgroups"), ...tablesOf(rows, panelsOf(rows)))] : []),
    ...(columns.length ? [element("h4", {}, `What ${methodLabel(method)} used`), caption(packed.symbols), table([["Age", (row) => row.label], ...columns], used)] : []),
  ];
  return parts.length ? parts : null;
}

// Regions differ in many ways at once, so this says no more than whether the two go together.
function association(fit) {
  if (fit.correlation === null) return "no correlation can be given";
  if (fit.correlation_lower === null) return "too few regions to tell it from chance";
  if (fit.correlation_lower <= 0 && fit.correlation_upper >= 0) return "it could be chance";
  return `where it is higher, implied fecundity is ${fit.correlation < 0 ? "lower" : "higher"}`;
}

function leftOut(view) {
  const [rows, headings] = [describedWithin(view).map((row) => ({ ...row, messages: row.left_out_messages })), packed.headings.leftOut];
  const columns = indicatorColumns(headings, rows);
  if (!columns.length) return null;
  const fits = view.area.area_level !== "national" ? [] : tables.indicator_fits.filter((row) => row.survey_id === view.survey.survey_id && row.method === view.method && row.correlation !== null);
  const regions = described(areasInside(view), (population) => population.area).flatMap((row) =>
    estimatesOf(row.population, view.method).filter((estimate) => estimate.implied_fecundity !== null).map(({ method, implied_fecundity, messages }) => ({ ...row, method, implied_fecundity, messages })),
  );
  const panels = fits.map(({ measure, correlation }) => ({
    title: `${headings[measure]} (r = ${correlation.toFixed(2)})`, xTitle: "Implied fecundity",
    series: [{ rows: regions, x: (row) => row.implied_fecundity, y: fieldOf(measure), colour: INK, decimals: decimalsOf(measure) }],
  }));
  const fitColumns = [["Against implied fecundity", (row) => headings[row.measure]], ...numbers({ Regions: "regions" }, 0), ...numbers({ Correlation: "correlation" }, 2), ["Reading", association]];
  return [
    caption(`Sterility, absent spouses and little sex lower fertility, and the model has no index for them. ${packed.among}`),
    table([["Population", (row) => row.label], ...columns], rows),
    ...(fits.length
      ? [
          element("h4", {}, "Against implied fecundity, across regions"),
          caption(`Each point is a region, and its height is in percent but for the index. This is an association, and shows no cause. Of several ${packed.level} intervals, one may leave out 0 by chance.`),
          ...gridChart(`What the model leaves out, against implied fecundity in the regions of ${view.area.area}`, regions, panels),
          table(fitColumns, fits),
        ]
      : []),
  ];
}
