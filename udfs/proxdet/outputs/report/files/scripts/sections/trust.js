// The sections on whether the figures can be trusted.
import { chart } from "../charts.js";
import { find, has, hasShares, methodLabel, methodsOf, packed, rowsOf } from "../data.js";
import { capital, caption, count, element, figure, fixed, lead, said } from "../elements.js";
import { labelled, methodByAge, nearbyAreas } from "../selections.js";
import { figuresAndNotes, INDEX_COLUMNS, labels, numbers, TFR_COLUMN, table } from "../tables.js";
import { byAgeRows, ratesByAge } from "./rounds.js";
import { sharesOf } from "./shares.js";

const ofSurvey = (name, survey) => rowsOf(name).filter((row) => row.survey_id === survey.survey_id);

export function methods(view) {
  const { area, estimate } = view;
  const rows = methodsOf(area).flatMap((method) => labelled("estimates", [area], method, () => methodLabel(method)));
  const marked = rows.map(({ tfr_observed: _, ...row }) => ({ ...row, is_chosen: row.method === view.method }));
  const isFitted = estimate?.tfr_predicted != null && estimate.tfr_observed !== null;
  const hasSeveral = rows.filter(hasShares).length > 1;
  if (!isFitted && !hasSeveral) return null;
  return () => [
    lead(
      isFitted &&
        `By ${methodLabel(view.method)}, the model predicts a TFR of ${figure(estimate, "tfr_predicted", 2)}, against ${figure(estimate, "tfr_observed", 2)} observed.`,
    ),
    hasSeveral && sharesOf(view, marked, { by: "method" }, INDEX_COLUMNS),
  ];
}

export function fit(view) {
  const nearby = nearbyAreas(view);
  const rows = nearby.rows.filter((row) => row.tfr_predicted !== null && row.tfr_observed !== null);
  const rates = byAgeRows(find("ages", view.area, methodByAge(view))).filter(
    (row) => row.asfr_observed !== null || row.reliability === "suppress",
  );
  if (rows.length < 2 && !has(rates, "asfr_predicted")) return null;
  const [summary] = ofSurvey("fits", view.survey).filter(
    (row) => row.method === view.method && row.tfr_r_squared !== null,
  );
  const ages = ofSurvey("age_fits", view.survey).filter(
    (row) => row.method === view.method && row.asfr_r_squared !== null,
  );
  const byAge = ages.map((row) => `${fixed(row.asfr_r_squared, 2)} at ${row.age_group}`).join(", ");
  return () => [
    rows.length > 1 && [
      caption(
        `Predicted TFR is the four indices times a total fecundity of ${rows[0].total_fecundity}.`,
        summary && `Across the survey's ${summary.regions} regions, R² is ${fixed(summary.tfr_r_squared, 2)}.`,
      ),
      chart(view, "fit", rows, { what: "Predicted", where: nearby.where, params: { field: "tfr_predicted" } }),
      caption(
        byAge && `Within each age group, the R² of predicted against observed rates across regions is: ${byAge}.`,
      ),
      figuresAndNotes("fit", [labels("Area"), TFR_COLUMN, ...numbers({ Predicted: "tfr_predicted" }, 2)], rows),
    ],
    has(rates, "asfr_predicted") &&
      ratesByAge(view, "Observed and predicted rates", rates, {
        Observed: "asfr_observed",
        Predicted: "asfr_predicted",
      }),
  ];
}

export function sensitivity({ area, method }) {
  const rows = find("sensitivity", area, method);
  const columns = [
    ["Total fecundity", (row) => `${row.total_fecundity}${row.is_best_fit ? " (fits best)" : ""}`],
    ...numbers({ "Predicted TFR": "tfr_predicted" }, 2),
    ...numbers({ "Difference from observed, %": "difference_pct" }, 1),
  ];
  return has(rows, "tfr_predicted") && (() => [caption(packed.words.fecundityCancels), table(columns, rows)]);
}

export function sample({ survey, populations, method }) {
  const rows = ofSurvey("sample", survey);
  if (!rows.length) return null;
  const hasErrors = has(find("estimates", populations[0], method), "tfr_observed_lower");
  const columns = [
    [
      "Characteristic",
      (row) =>
        rows.find((other) => other.characteristic_label === row.characteristic_label) === row
          ? capital(row.characteristic_label)
          : "",
    ],
    ["Category", (row) => capital(row.category_label)],
    ["Women interviewed", (row) => count(row.women_unweighted), true],
    ["Weighted", (row) => count(row.women_weighted), true],
    ...numbers({ "Weighted, %": "women_pct" }, 1),
  ];
  return () => [
    said(
      `${survey.label} has ${count(survey.women)} ${survey.is_ever_married_sample ? "ever-married " : ""}women.`,
      `Fertility rates cover the ${survey.window_months} months before the interview.`,
      hasErrors &&
        `Standard errors are from a jackknife over clusters, ${survey.strata ? `stratified by ${survey.strata}` : "without strata"}.`,
    ),
    table(columns, rows),
  ];
}

export function quality({ survey, area, method }) {
  const findings = rowsOf("findings").filter((row) => [null, survey.survey_id].includes(row.survey_id));
  const compared = ofSurvey("comparisons", survey).filter(
    (row) => row.method === method && (row.status === "explained" || row.population_id === area.place),
  );
  if (!findings.length && !compared.length) return null;
  const columns = [
    ["Area", (row) => row.area],
    ["Figure", (row) => `${row.measure.replaceAll("_", " ")} ${row.age_group ?? ""}`],
    ["Printed", (row) => `${row.printed ?? "–"}`, true],
    ["Ours", (row) => figure(row, "computed", 3), true],
    ["Remark", (row) => row.reason],
  ];
  const about =
    survey.source === "published"
      ? "Printed figures that do not follow from the study's own inputs:"
      : "These results beside the study's printed figures:";
  return () => [
    findings.length > 0 &&
      table(
        [
          ["Kind", (row) => row.severity],
          ["Finding", (row) => row.message],
        ],
        findings,
      ),
    compared.length > 0 && [caption(about), table(columns, compared)],
  ];
}

export function codebook({ survey }) {
  const rows = ofSurvey("codebook", survey);
  const columns = [
    ["Our column", (row) => row.column_name],
    ["The file's", (row) => row.file_column],
    ["Value", (row) => row.value ?? "(blank)"],
    ["Label", (row) => row.label],
    ["Taken to mean", (row) => row.meaning],
    ["Rows", (row) => count(row.rows), true],
  ];
  const about =
    "Each value of each column of categories in the file, and what it was taken to mean. A wrong meaning here makes a wrong figure above.";
  return rows.length > 0 && (() => [caption(about), table(columns, rows)]);
}

export function paragraph({ survey, method }) {
  const row = ofSurvey("texts", survey).find((text) => text.method === method);
  return (
    row &&
    (() => [
      caption("How this survey's figures were made by this method, to copy and shorten."),
      element("p", { id: "methods-text" }, row.text.join(" ")),
    ])
  );
}
