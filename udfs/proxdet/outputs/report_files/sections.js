// Each section takes the view (survey, method, area, populations) and gives its elements.
const SHARE_COLUMNS = DETERMINANTS.map(({ name, label }) => [`${label}, %`, (row) => withInterval(row, `share_${name}`, 1), true]);
const TFR_COLUMN = ["TFR", (row) => withInterval(row, "tfr_observed", 2), true];

function shares(description, heading, rows, columns = [TFR_COLUMN]) {
  return [
    ...(rows.some(hasShares) ? [chartKey(), sharesChart(description, rows)] : [caption("There are no shares to draw. The notes say why.")]),
    ...figuresAndNotes([[heading, (row) => row.label], ...columns, ...SHARE_COLUMNS], rows),
  ];
}

function labelled(populations, method, labelOf) {
  return populations.flatMap((population) =>
    estimatesOf(population, method).map((row) => ({ ...row, label: labelOf(population), population })),
  );
}

// The areas within the chosen one, else its neighbours in the same parent.
function nearbyAreas({ area, method, populations }) {
  const totals = populations.filter((other) => other.dimension === "total");
  const below = { national: "region", region: "district" }[area.area_level];
  const inside = totals.filter((other) => other.area_level === below && other.parent_area === area.area);
  const beside = totals.filter((other) => other.area_level === area.area_level && other.parent_area === area.parent_area);
  const rows = labelled(inside.length ? inside : beside, method, (population) => population.area);
  return rows.map((row) => ({ ...row, isChosen: row.population === area }));
}

function byRegion(view) {
  const rows = nearbyAreas(view);
  if (rows.length < 2) return [caption("This survey has no regions to compare.")];
  rows.sort((a, b) => (b.tfr_observed ?? -1) - (a.tfr_observed ?? -1));
  const { area_level: level, parent_area: parent } = rows[0].population;
  const whole = view.estimate && !rows.some((row) => row.isChosen) ? [{ ...view.estimate, label: view.area.area }] : [];
  rows[0].startsGroup = true;
  return [
    caption(`Each determinant's share of the reduction in fertility, in the ${level}s of ${parent}, from the highest TFR to the lowest.`),
    ...shares(`Shares by ${level}`, "Area", [...whole, ...rows]),
  ];
}

function bySubgroup({ area, method, populations }) {
  const subgroups = populations.filter((other) => other.dimension !== "total" && sameArea(other, area));
  const rows = labelled(subgroups, method, (population) => `${population.dimension}: ${population.category}`);
  if (!rows.length) return [caption(`There are no subgroups for ${area.area}.`)];
  rows.forEach((row, place) => (row.startsGroup = row.population.dimension !== rows[place - 1]?.population.dimension));
  return [caption(`Shares in the subgroups of ${area.area}.`), ...shares("Shares by subgroup", "Subgroup", rows)];
}

function byAge({ area, method }) {
  const used = [method, ...methodsOf(area).reverse()].find((other) => agesOf(area, other).length);
  if (!used) return [caption("Shares by age need a revised method and figures by age, which this survey does not have.")];
  const instead = used === method ? "" : ` ${packed.methods[method]} has no indices by age, so these are by ${packed.methods[used]}.`;
  const rows = agesOf(area, used).map((row) => ({ ...row, label: row.age_group }));
  return [caption(`Shares in each age group in ${area.area}.${instead}`), ...shares("Shares by age", "Age", rows, [])];
}

function cascade({ estimate: row }) {
  if (row?.implied_fecundity == null) return [caption("The cascade needs the TFR and all four indices, from enough women.")];
  const fields = ["implied_fecundity", "total_natural_fertility", "marital_fertility_without_contraception", "total_marital_fertility", "tfr_observed"];
  const level = (label, field) => ({ label, colour: NEUTRAL, value: row[field], text: figure(row, field, 2) });
  const steps = [...DETERMINANTS].reverse().map(({ name, label, colour }, place) => {
    const [base, value] = [row[fields[place + 1]], row[fields[place]] - row[fields[place + 1]]];
    const assumed = name === "abortion" && row.ca_basis === "assumed";
    return { label, colour, base, value, text: assumed ? "assumed none" : `to ${figure(row, fields[place + 1], 2)}` };
  });
  return [
    caption("Implied fecundity is the observed TFR divided by the four indices. Each determinant then takes its part in turn, so the size of a step depends on its place in the order."),
    barChart("From fecundity to the TFR", [level("Implied fecundity", fields[0]), ...steps, level("Observed TFR", fields[4])], "Births per woman"),
  ];
}

function fit(view) {
  const rows = nearbyAreas(view).filter((row) => row.tfr_predicted !== null && row.tfr_observed !== null);
  if (!rows.length) return [caption("There is no predicted TFR to compare.")];
  const summary = tables.fits.find((row) => row.survey_id === view.survey.survey_id && row.method === view.method);
  const across = summary?.tfr_r_squared == null ? "" : ` Across the survey's ${summary.regions} regions, R² is ${summary.tfr_r_squared.toFixed(2)}.`;
  return [
    caption(`Predicted TFR is the four indices times a total fecundity of ${rows[0].total_fecundity}. On the dashed line it equals the observed TFR.${across}`),
    fitChart("Predicted against observed TFR", rows),
    ...figuresAndNotes([["Area", (row) => row.label], TFR_COLUMN, ["Predicted", (row) => figure(row, "tfr_predicted", 2), true]], rows),
  ];
}

function change({ area, method, survey }) {
  const pairs = [...indexBy(changesOf(area, method), (row) => row.earlier_survey_id).values()];
  if (!pairs.length) {
    const others = surveysWithChange.filter((other) => other !== survey);
    const hint = others.length ? ` To see a change, choose the survey ${others.map((other) => `“${surveyLabel(other)}”`).join(" or ")}.` : " Name two rounds of one country to see a change.";
    return [caption(`There is no earlier round with all four indices for this area and method.${hint}`)];
  }
  return pairs.flatMap((parts) => {
    const rows = parts.map((row) => {
      const { label = "Implied fecundity", colour = NEUTRAL } = DETERMINANTS.find(({ name }) => name === row.factor) ?? {};
      return { ...row, label, colour, value: row.births, value_lower: row.births_lower, value_upper: row.births_upper, text: figure(row, "births", 2) };
    });
    const [first] = rows;
    return [
      caption(`Since ${first.earlier_survey_id}, the TFR went from ${figure(first, "earlier_tfr", 2)} to ${figure(first, "later_tfr", 2)}. The five parts sum to that change; implied fecundity is what the indices leave unexplained.`),
      ...(first.births === null ? [] : [barChart("Parts of the change in TFR", rows, "Change in births per woman")]),
      ...figuresAndNotes([["Factor", (row) => row.label], ["Births per woman", (row) => withInterval(row, "births", 2), true]], rows),
    ];
  });
}

// A published survey has one method, so it stands beside the other studies of the same area.
function studiesOf(area) {
  const studies = tables.surveys.filter((survey) => survey.source === "published").sort((a, b) => a.year - b.year);
  return studies.flatMap(({ survey_id: id, headline_method: method, round_name: round }) => {
    const same = populationsOf.get(id).filter((other) => other.dimension === "total" && sameArea(other, area));
    return labelled(same, method, () => `${round}: ${packed.methods[method].replace(/ \d{4}$/, "")}`);
  });
}

function methods({ area, survey }) {
  const isPublished = survey.source === "published";
  const rows = isPublished ? studiesOf(area) : methodsOf(area).flatMap((method) => labelled([area], method, () => packed.methods[method]));
  if (rows.length < 2) return [caption(`${area.area} has results by one method only.`)];
  const indices = DETERMINANTS.map(({ index }) => [sentence(index).slice(0, 2), (row) => figure(row, index, 3), true]);
  return [
    caption(
      isPublished
        ? `Each study's figures for ${area.area}. They differ in survey round as well as in method.`
        : `The same women in ${area.area}, by each method. Where the rows disagree, the finding depends on the choice of method. A hollow abortion mark at 0 is an assumption.`,
    ),
    ...shares("Shares by method", "Method", rows, indices),
  ];
}

function scenarios({ area, method, populations }) {
  const rows = populations.filter((other) => sameArea(other, area)).flatMap((population) =>
    scenariosOf(population, method).map((row) => ({
      ...row, label: population.dimension === "total" ? row.scenario : `${row.scenario} (${population.category})`,
    })),
  );
  if (!rows.length) {
    return [caption(tables.scenarios.length ? `No scenario covers ${area.area}.` : "No scenario was set. A config file can add them, under “scenarios”.")];
  }
  const bars = rows.filter((row) => row.tfr_scenario !== null).map((row) => ({
    label: row.label, colour: "#56b4e9", value: row.tfr_difference, text: figure(row, "tfr_difference", 2),
  }));
  const columns = [["Observed TFR", "tfr_observed"], ["Scenario's TFR", "tfr_scenario"], ["Difference", "tfr_difference"]];
  return [
    caption("What the model gives when these inputs change and all else is held. It is arithmetic, not a forecast."),
    ...(bars.length ? [barChart("TFR under each scenario", bars, "Change in births per woman")] : []),
    table([["Scenario", (row) => row.label], ...columns.map(([heading, field]) => [heading, (row) => figure(row, field, 2), true])], rows),
  ];
}

function quality({ survey, area, method }) {
  const findings = tables.findings.filter((row) => [null, survey.survey_id].includes(row.survey_id));
  const compared = tables.comparisons.filter(
    (row) => row.survey_id === survey.survey_id && row.method === method && (row.status === "explained" || row.population_id === area.population_id),
  );
  const columns = [
    ["Area", (row) => row.area],
    ["Figure", (row) => `${row.measure.replaceAll("_", " ")} ${row.age_group ?? ""}`],
    ["Printed", (row) => `${row.printed ?? "–"}`, true],
    ["Ours", (row) => figure(row, "computed", 3), true],
    ["Remark", (row) => row.reason],
  ];
  const lead = survey.source === "published" ? "Printed figures that do not follow from the study's own inputs:" : "These results beside the study's printed figures:";
  return [
    findings.length ? table([["Kind", (row) => row.severity], ["Finding", (row) => row.message]], findings) : caption("The checks found nothing to report."),
    ...(compared.length ? [caption(lead), table(columns, compared)] : []),
  ];
}

const SECTIONS = [
  ["regions", "Shares by region", byRegion],
  ["subgroups", "Shares by subgroup", bySubgroup],
  ["ages", "Shares by age", byAge],
  ["cascade", "From fecundity to the TFR", cascade],
  ["fit", "Predicted against observed TFR", fit],
  ["change", "Change between rounds", change],
  ["methods", "The methods side by side", methods],
  ["scenarios", "Scenarios", scenarios],
  ["quality", "Data quality", quality],
];
