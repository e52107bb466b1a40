// The sections on an area's changes between rounds. Each is by the chosen method, or says by which.
import { go } from "../address.js";
import { find, methodLabel, methodsOf, populationOf, rowsOf, surveyOf } from "../data.js";
import { link, said, subheading } from "../elements.js";
import { changeChart } from "../opening.js";
import { sameArea } from "../selections.js";
import { labels, numbers, table, termColumns } from "../tables.js";
import { agreementTable, atTheRatesEnds, isExplained, termsOf } from "./differences.js";

const SIDES = numbers({ "Earlier TFR": "base_tfr", "Later TFR": "tfr_observed" }, 2);
const span = (row) => `${row.base_when} to ${row.when}`;

export function inFull(view) {
  const one = (row) => [
    subheading(`From ${span(row)}`),
    said(row.finding),
    isExplained(row) && changeChart(view, row),
    table([...SIDES, ...termColumns([row])], [row]),
    atTheRatesEnds([row]),
  ];
  return view.changes.length > 0 && (() => view.changes.map(one));
}

const byAnyMethod = (area) =>
  methodsOf(area)
    .flatMap((method) => find("changes", area, method))
    .filter(isExplained);

export function byEveryMethod(view) {
  const rows = byAnyMethod(view.area).map((row) => ({
    ...row,
    label: methodLabel(row.method),
    is_chosen: row.method === view.method,
    disputed: [],
  }));
  if (new Set(rows.map((row) => row.method)).size < 2) return null;
  const since = (base) => {
    const terms = rows.filter((row) => row.base_population_id === base);
    const ranges = rowsOf("agreement").filter(
      (row) => row.population_id === view.area.place && row.base_population_id === base,
    );
    const options = { what: "The change by each method", where: `${view.area.area}, ${span(terms[0])}` };
    return [
      termsOf(view, `change-methods-${terms[0].base_when}`, terms, [labels("Method")], options),
      agreementTable(ranges),
    ];
  };
  return () => [...new Set(rows.map((row) => row.base_population_id))].map(since);
}

// A change that this view lacks is one step away: by another method, or in the latest round.
export function elsewhere({ area, survey, method, change, changes }) {
  const [other] = change ? [] : byAnyMethod(area);
  const isLater = (population) =>
    population !== area &&
    sameArea(population, area) &&
    surveyOf(population).series === survey.series &&
    surveyOf(population).year > survey.year;
  const later = rowsOf("trends").find((row) => isLater(populationOf(row)));
  const unexplained = changes.filter((row) => !isExplained(row));
  if (!other && !later && !unexplained.length) return null;
  const latest = later && surveyOf(populationOf(later));
  return () => [
    unexplained.map((row) => said(row.finding)),
    other &&
      said(
        `${methodLabel(method)} cannot divide the change from ${span(other)} among the determinants.`,
        link(`See it by ${methodLabel(other.method)}`, () => go({ method: other.method })),
      ),
    later &&
      said(
        later.finding[0],
        link(`Open ${latest.fieldwork}`, () => go({ survey: latest.survey_id })),
      ),
  ];
}
