// The sections that set areas side by side: regions, districts and countries.
import { chart } from "../charts.js";
import { hasShares, INDICES, indexBy, methodLabel, namesFor, packed, populationOf, rowsOf, surveyOf } from "../data.js";
import { caption, figure, fixed, lead, withInterval } from "../elements.js";
import { acrossSurveys, areasInside, labelled, nearbyAreas } from "../selections.js";
import { figuresAndNotes, INDEX_COLUMNS, labels, numbers, TFR_COLUMN } from "../tables.js";
import { sharesOf } from "./shares.js";

export const BY_SURVEY = [["Method", (row) => methodLabel(row.method)], TFR_COLUMN];
export const byMethod = (method) =>
  `by ${methodLabel(method)} unless its row names another method. Rows by different methods differ through the method as well as through the survey.`;

// Of a ranking.
export function standingSentence({ rows, by, parent }) {
  const shown = rows.filter((row) => row.tfr_observed !== null);
  if (shown.length < 2) return null;
  const at = (row, unit = "") => `${figure(row, "tfr_observed", 2)}${unit} in ${row.label}`;
  const chosen = shown.find((row) => row.is_chosen);
  const higher = shown.filter((row) => row.tfr_observed > chosen?.tfr_observed).length;
  const areas = `${shown.length} ${by}s of ${parent} that have a figure`;
  const place = chosen ? ` It is higher than in ${chosen.label} in ${higher || "none"} of them.` : "";
  return `Across the ${areas}, fertility runs from ${at(shown.at(-1), " births per woman")} to ${at(shown[0])}.${place}`;
}

export function standing(view) {
  const text = standingSentence(nearbyAreas(view));
  return text && (() => lead(text));
}

export function byRegion(view) {
  const { rows, by, where } = nearbyAreas(view);
  if (rows.length < 2) return null;
  const whole = view.estimate && !rows.some((row) => row.is_chosen) ? [{ ...view.estimate, is_chosen: true }] : [];
  return (isOpen) =>
    sharesOf(view, [...whole, { ...rows[0], starts_group: true }, ...rows.slice(1)], { by, where, cites: isOpen });
}

export function cascades(view) {
  const nearby = nearbyAreas(view);
  const rows = nearby.rows.filter((row) => row.implied_fecundity !== null);
  if (rows.length < 2) return null;
  const headings = [
    "Implied fecundity",
    "And had no abortions",
    "And used no contraception",
    "If all were exposed",
    "TFR",
  ];
  const levels = Object.fromEntries(headings.map((heading, place) => [heading, packed.cascade[place]]).reverse());
  return () => [
    chart(view, "stacked_cascades", rows, nearby),
    figuresAndNotes("cascades", [labels("Area"), ...numbers(levels, 2)], rows),
  ];
}

// The long rows of a chart in panels, from a field of wide ones.
export function points(rows, field, decimals, more) {
  return rows
    .filter((row) => row[field] != null)
    .map((row) => ({
      ...row,
      value: row[field],
      lower: row[`${field}_lower`] ?? null,
      upper: row[`${field}_upper`] ?? null,
      tooltip: `${row.label}: ${withInterval(row, field, decimals)}`,
      ...more(row),
    }));
}

export function indicesAgainstTfr(view) {
  const rows = labelled("estimates", areasInside(view), view.method).filter(
    (row) => hasShares(row) && row.tfr_observed !== null,
  );
  if (rows.length < 3) return null;
  const fit =
    view.area.area_level === "national" &&
    rowsOf("fits").find((row) => row.survey_id === view.survey.survey_id && row.method === view.method);
  const correlation = (index) => {
    if (!fit || fit[`${index}_correlation`] === null) return "";
    return index === "ca" && !fit.is_ca_measured
      ? `: r is ${packed.words.notMeasured}`
      : `: r = ${fixed(fit[`${index}_correlation`], 2)}`;
  };
  const panel = (index, place) => {
    const measured = rows.filter((row) => row[`${index}_basis`] !== "assumed");
    return measured.length < 3
      ? []
      : points(measured, index, 3, (row) => ({
          place,
          panel: namesFor(rows)[index] + correlation(index),
          x: row.tfr_observed,
        }));
  };
  return () => [
    caption("Ca moves whenever the TFR does, even at one abortion rate. An index that was assumed is left out."),
    chart(view, "scatter", INDICES.flatMap(panel), {
      what: "Each index against the TFR",
      params: { across: "Observed TFR" },
    }),
    figuresAndNotes("correlations", [labels("Area"), TFR_COLUMN, ...INDEX_COLUMNS], rows),
  ];
}

// The chosen survey, and each other country's latest.
export function acrossCountries(view) {
  if (view.area.area_level !== "national") return null;
  const all = acrossSurveys(
    view,
    () => true,
    (survey, { area }) =>
      [area, survey.fieldwork ?? (survey.country ? "" : survey.survey_id)].filter(Boolean).join(" "),
  );
  const surveyOfRow = (row) => surveyOf(populationOf(row));
  const rows = [...indexBy(all, (row) => surveyOfRow(row).series).values()].map(
    (rounds) => rounds.find((row) => row.is_chosen) ?? rounds.at(-1),
  );
  if (rows.length < 2) return null;
  const where = `${rows.length} ${new Set(rows.map((row) => surveyOfRow(row).country_name)).size === rows.length ? "countries" : "surveys"}`;
  const fitted = all.filter(
    (row) => row.method === view.method && row.tfr_predicted !== null && row.tfr_observed !== null,
  );
  const isSimulated = (row) => row.source === "simulated";
  const fit = rowsOf("fits").find(
    (row) => row.survey_id === null && row.method === view.method && isSimulated(row) === isSimulated(view.survey),
  );
  return () => [
    caption(`${where}, each at its latest round but for the chosen one, ${byMethod(view.method)}`),
    sharesOf(view, rows, { by: "survey", where }, BY_SURVEY),
    fit?.tfr_r_squared != null &&
      fitted.length > 1 && [
        caption(
          `Across the ${fit.regions} surveys that ${methodLabel(view.method)} can run on, the R² of predicted against observed TFR is ${fixed(fit.tfr_r_squared, 2)}.`,
        ),
        chart(view, "fit", fitted, {
          what: "Predicted",
          where: `${fitted.length} surveys`,
          params: { field: "tfr_predicted" },
        }),
      ],
  ];
}
