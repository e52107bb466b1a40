// The sections across a country's rounds, and projections from one to the next.
import { chart } from "../charts.js";
import { DETERMINANTS, find, has, hasShares, methodLabel, populationOf, rowsOf, surveyOf } from "../data.js";
import { caption, figure, lead } from "../elements.js";
import { notesOf } from "../notes.js";
import { areasInside, labelled, methodByAge, methodOfAllRounds, roundsOf } from "../selections.js";
import { figuresAndNotes, INDEX_COLUMNS, labels, numbers, table } from "../tables.js";
import { BY_SURVEY, byMethod, points } from "./places.js";
import { sharesOf } from "./shares.js";

const CA_LEFT_OUT = "Ca = 1 is taken in every round, since it was assumed in some, so the other three share the whole";
const PROJECTIONS = {
  all_indices: "All four indices move",
  marriage_and_contraception: "Cm and Cc alone move",
  contraception_held: "Cc is held",
};

const fieldworkOf = (row) => surveyOf(populationOf(row)).fieldwork;
const overYears = (view, rows) => `${view.area.area}, ${fieldworkOf(rows[0])} to ${fieldworkOf(rows.at(-1))}`;
export const byAgeRows = (rows, prefix = "") =>
  rows
    .filter((row) => /^\d+-\d+$/.test(row.age_group))
    .map((row) => ({ ...row, label: `${prefix} ${row.age_group}`.trim() }));

export function overRounds(view) {
  const all = roundsOf(view);
  const rows = all.filter((row) => row.tfr_observed !== null);
  const years = [...new Set(rows.map((row) => row.year))];
  if (years.length < 2) return null;
  const latest = view.changes.findLast((row) => row.implied_fecundity !== null);
  const hasIndices =
    new Set(rows.filter((row) => row.method === view.method && hasShares(row)).map((row) => row.year)).size > 1;
  const isByOthers = rows.some((row) => row.method !== view.method);
  const isOfStudies = new Set(rows.map((row) => surveyOf(populationOf(row)).study)).size > 1;
  const [first, last] = [rows[0], rows.at(-1)].map((row) => `${figure(row, "tfr_observed", 2)} in ${fieldworkOf(row)}`);
  view.notes.credit(rows);
  return () => [
    lead(latest?.finding.slice(0, 2) ?? `The TFR was ${first} and ${last}.`),
    chart(view, hasIndices ? "rounds" : "tfr_rounds", rows, {
      where: overYears(view, rows),
      params: { method: view.method, years },
      cites: hasIndices,
      remark: isOfStudies && "The TFRs are from different studies, each as published.",
    }),
    caption(hasIndices && isByOthers && `Indices are drawn only where ${methodLabel(view.method)} gives them.`),
    figuresAndNotes("rounds", [labels("Survey"), ...BY_SURVEY, ...INDEX_COLUMNS], all),
  ];
}

// Where Ca was assumed in some rounds, their other shares are larger for that reason alone.
function likeWithLike(rows) {
  if (new Set(rows.filter(hasShares).map((row) => row.ca_basis === "assumed")).size < 2) return rows;
  return rows.map((row) => {
    if (!hasShares(row)) return row;
    const alike = { ...row, unmeasured: ["abortion"], messages: [...notesOf(row), CA_LEFT_OUT] };
    for (const name of row.ca_basis === "assumed" ? [] : DETERMINANTS) {
      Object.assign(alike, {
        [`share_${name}`]: row[`share_${name}_alike`] ?? 0,
        [`share_${name}_lower`]: null,
        [`share_${name}_upper`]: null,
      });
    }
    return alike;
  });
}

export function sharesByRound(view) {
  if (roundsOf(view).length < 2) return null;
  return () => {
    const method = methodOfAllRounds(view);
    const rows = likeWithLike(roundsOf(view, method));
    const isAlike = rows.some((row) => notesOf(row).includes(CA_LEFT_OUT));
    return [
      caption(`Each round is ${byMethod(method)}`, isAlike && `${CA_LEFT_OUT}.`),
      sharesOf(view, rows, { by: "round", where: overYears(view, rows) }, BY_SURVEY),
    ];
  };
}

export function agesOverRounds(view) {
  const method = methodByAge(view);
  const rounds = roundsOf(view)
    .map((round) => byAgeRows(find("ages", populationOf(round), method), fieldworkOf(round)))
    .filter((ages) => has(ages, "cm"));
  if (rounds.length < 2) return null;
  const rows = rounds.flat();
  const panel = (field, place) =>
    points(rows, field, 3, (row) => ({ place, panel: ["Cm", "Cc"][place], line: fieldworkOf(row) }));
  return () => [
    caption(`By ${methodLabel(method)}.`),
    chart(view, "indices_by_age", ["cm", "cc"].flatMap(panel), { where: overYears(view, rows) }),
    figuresAndNotes("ages-over-rounds", [labels("Round and age"), ...numbers({ Cm: "cm", Cc: "cc" }, 3)], rows),
  ];
}

// Lines of births per woman a year, with their table. `rates` gives each line's name and field, the observed one first.
export function ratesByAge(view, what, rows, rates) {
  const lines = Object.entries(rates).flatMap(([line, field]) =>
    points(rows, field, 3, () => ({ place: 0, panel: "Births per woman a year", line })),
  );
  if (new Set(lines.map((row) => row.age_group)).size < 2) return [];
  const where = `${view.where}, by ${methodLabel(rows[0].method)}`;
  return [
    chart(view, "rates_by_age", lines, { what, where }),
    figuresAndNotes(what.split(" ")[0], [labels("Age"), ...numbers(rates, 3)], rows),
  ];
}

export function projections(view) {
  const { area, survey, method } = view;
  const areas = labelled("projections", areasInside(view), method).filter(
    (row) => row.tfr_projected !== null && row.tfr_observed !== null,
  );
  const ages = byAgeRows(find("age_projections", area, methodByAge(view)));
  if (!has(ages, "asfr_projected") && areas.length < 2) return null;
  const rates = {
    Observed: "asfr_observed",
    "Projected, all indices": "asfr_projected",
    "Projected, Cm and Cc alone": "asfr_projected_cm_cc",
  };
  const isOfView = (row) =>
    area.area_level === "national" &&
    row.survey_id === survey.survey_id &&
    row.method === method &&
    row.tfr_r_squared !== null;
  const fits = rowsOf("projection_fits").filter(isOfView);
  const fitColumns = [
    ["Projection", (row) => PROJECTIONS[row.projection]],
    ...numbers({ Regions: "regions" }, 0),
    ...numbers({ "Mean error of the TFR, %": "tfr_mean_difference_pct" }, 1),
    ...numbers({ "R² of the TFR": "tfr_r_squared", "R² of the rates by age": "asfr_r_squared" }, 2),
  ];
  return () => [
    caption(
      "A projection carries the round before forward: its rates, moved as the indices moved. Where it misses, something else changed.",
    ),
    ratesByAge(view, "Projected and observed rates", ages, rates),
    areas.length > 1 && [
      chart(view, "fit", areas, { what: "Projected", params: { field: "tfr_projected" } }),
      figuresAndNotes(
        "projections",
        [labels("Area"), ...numbers({ Observed: "tfr_observed", Projected: "tfr_projected" }, 2)],
        areas,
      ),
    ],
    fits.length > 0 && table(fitColumns, fits),
  ];
}
