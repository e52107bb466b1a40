// The sections that set one population against another.
import { chart } from "../charts.js";
import { DETERMINANTS, indexBy, methodLabel, namesFor, packed, populations, rowsOf } from "../data.js";
import { capital, caption, caveat, element, figure, fixed, isUnmeasured, lead, said, subheading } from "../elements.js";
import { fold } from "../folds.js";
import { areasInside, byTfr, differentialsOf, isTotal, labelled, sameArea, subgroupRows } from "../selections.js";
import { FACTORS, figuresAndNotes, labels, numbers, table, termColumns } from "../tables.js";

export const isExplained = (row) => row.implied_fecundity !== null;
const sides = (own, base) => numbers({ [own]: "tfr_observed", [base]: "base_tfr" }, 2);

// A pair's terms with the outside abortion rate at each end of its range, where that moves them.
export function atTheRatesEnds(rows) {
  const ends = { lowest: "Lowest rate", highest: "Highest rate" };
  const moved = rows.filter((row) => FACTORS.some((name) => row[`${name}_at_lowest_rate`] != null));
  const lines = moved.flatMap((row) =>
    Object.entries(ends).map(([end, label]) => ({
      method: row.method,
      reliability: row.reliability,
      unmeasured: row.unmeasured,
      label: rows.length > 1 ? `${row.label}: ${label.toLowerCase()}` : label,
      ...Object.fromEntries(FACTORS.map((name) => [name, row[`${name}_at_${end}_rate`] ?? row[name]])),
    })),
  );
  return (
    lines.length > 0 && [
      subheading("At both ends of the abortion rate's range"),
      table([labels("Abortion rate"), ...termColumns(lines).slice(1)], lines),
    ]
  );
}

// The widest gap that is not masked, from an ample sample if there is one, and its largest term that is a finding.
export function widestGap(view) {
  const rows = differentialsOf(view).filter((row) => row.tfr_difference !== null);
  const isSmall = (row) => row.reliability === "caution";
  const [row] = rows.toSorted(
    (a, b) => isSmall(a) - isSmall(b) || Math.abs(b.tfr_difference) - Math.abs(a.tfr_difference),
  );
  if (!row) return null;
  const isFinding = (name) =>
    row[name] * row.tfr_difference > 0 && !isUnmeasured(row, name) && row[`${name}_is_significant`] !== false;
  const [largest] = DETERMINANTS.filter(isFinding).sort((a, b) => Math.abs(row[b]) - Math.abs(row[a]));
  const isChance = row.tfr_is_significant === false;
  return [
    `${row.label}: ${figure(row, "tfr_observed", 2)} births per woman against ${figure(row, "base_tfr", 2)}${isChance ? ", which is not statistically significant" : ""}.`,
    largest &&
      !isChance &&
      `Of the four determinants, ${namesFor([row])[largest].toLowerCase()} adds most to that gap, at ${fixed(Math.abs(row[largest]), 2)}${row.disputed.includes(largest) ? ", though the methods disagree on it" : ""}.`,
    isSmall(row) && "The sample is small.",
  ];
}

function gapChanges({ area, method, survey }) {
  const isHere = (population) => population.survey_id === survey.survey_id && sameArea(population, area);
  const rows = rowsOf("gap_changes").filter((row) => row.method === method && isHere(populations[row.population_id]));
  return rows.map((row) => ({ ...row, label: `${capital(row.whose)}, since ${row.since}` }));
}

export function differentials(view) {
  const rows = differentialsOf(view);
  if (!rows.length) return null;
  const worded = gapChanges(view).filter((row) => row.sentence);
  const since = worded.map((row) => row.since).sort()[0];
  const figures = () => [
    rows.map((row) => said(row.finding)),
    table([labels("Comparison"), ...sides("TFR", "Reference TFR"), ...termColumns(rows)], rows),
    atTheRatesEnds(rows),
  ];
  const dependsOnMethod = rows.some((row) => row.method_sentences?.length);
  return () => [
    lead(widestGap(view)),
    rows.some(isExplained) && chart(view, "differentials", rows, { cites: true }),
    caveat(dependsOnMethod && "Some of these terms depend on the method: the figures and notes say which."),
    fold("differentials-figures", rows.some(isExplained) ? "Figures and notes" : "Gaps between groups", figures),
    worded.length > 0 && [
      subheading("Did the gaps narrow?"),
      worded.filter((row) => row.since === since).map((row) => said(row.sentence)),
    ],
  ];
}

export function termsOf(view, key, rows, columns, options) {
  if (!rows.length) return [];
  const all = [...columns, ...termColumns(rows)];
  return rows.some(isExplained)
    ? [chart(view, "terms", rows, options), figuresAndNotes(key, all, rows)]
    : [subheading(options.what), table(all, rows)];
}

export function narrowing(view) {
  const rows = gapChanges(view);
  const columns = [
    labels("Comparison"),
    ...numbers({ "Earlier gap": "earlier_births", "Later gap": "later_births" }, 2),
    ["Trend", (row) => row.trend ?? "*"],
  ];
  return (
    rows.length > 0 &&
    (() => [
      caption("The later gap less the earlier one, and the same for each term."),
      termsOf(view, "narrowing", rows, columns, { what: "The change in each gap" }),
    ])
  );
}

export function agreementTable(rows) {
  const counted = (field) => (row) => `${row[field]} of ${row.methods}`;
  const columns = [
    ["Comparison", (row) => capital(row.whose)],
    ["Term", (row) => packed.names.both[row.factor]],
    ...numbers({ Lowest: "lowest", Highest: "highest" }, 2),
    ["Positive", counted("methods_up"), true],
    ["Negative", counted("methods_down"), true],
  ];
  return (
    rows.length > 0 && [
      caption(
        "Each term's range over the methods that measure it. Where there are standard errors, a sign counts only if it is statistically significant.",
      ),
      table(columns, rows),
    ]
  );
}

export function acrossMethods(view) {
  const isOfView = ({ survey_id: id, ...population }) =>
    id === view.survey.survey_id && (view.area.area_level === "national" || sameArea(population, view.area));
  const isChange = (row) =>
    isTotal(populations[row.population_id]) &&
    sameArea(populations[row.population_id], populations[row.base_population_id]);
  const rows = rowsOf("agreement").filter(
    (row) => row.methods > 1 && isOfView(populations[row.population_id]) && !isChange(row),
  );
  return rows.length > 0 && (() => agreementTable(rows));
}

export function againstTheWhole(view) {
  const { area, method } = view;
  const own = isTotal(area) ? labelled("gaps", [area], method) : [];
  const [subgroups, inside] = [subgroupRows("gaps", view), byTfr(labelled("gaps", areasInside(view), method))];
  if (!own.length && !subgroups.length && !inside.length) return null;
  const columns = (heading) => [labels(heading), ...sides("TFR", "Reference TFR")];
  return () => [
    caption("Lines are of sampling error alone."),
    termsOf(view, "own-gap", own, columns("Area"), { what: `The gap from ${area.parent_area}` }),
    termsOf(view, "subgroup-gaps", subgroups, columns("Subgroup"), { what: "Subgroups against the whole" }),
    termsOf(view, "area-gaps", inside, columns("Area"), { what: "Areas against the whole" }),
  ];
}

// Those with a side in the chosen survey.
export function asked(view) {
  const isHere = (place) => populations[place].survey_id === view.survey.survey_id;
  const here = rowsOf("asked").filter((row) => isHere(row.population_id) || isHere(row.base_population_id));
  const pairs = [...indexBy(here, (row) => `${row.population_id} ${row.base_population_id}`).values()];
  const rows = pairs
    .map((each) => each.find((row) => row.method === view.method) ?? each[0])
    .map((row) => ({
      ...row,
      label: capital(row.whose) + (row.method === view.method ? "" : `, by ${methodLabel(row.method)}`),
    }));
  const inFull = (row) => () => [
    said(row.finding),
    isExplained(row) && chart(view, "gap", [{ ...row, label: "first", base_label: "reference" }], { where: row.label }),
    table([...sides("TFR", "Reference TFR"), ...termColumns([row])], [row]),
    atTheRatesEnds([row]),
  ];
  return (
    rows.length > 0 &&
    (() =>
      rows.map((row, place) =>
        element("div", {}, said(row.finding[0]), fold(`asked-${place}`, `${row.label}, by determinant`, inFull(row))),
      ))
  );
}
