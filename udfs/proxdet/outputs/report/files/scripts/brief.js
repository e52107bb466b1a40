// An area on two A4 pages, for a reader who has never heard of the model.
import { chart } from "./charts.js";
import { DETERMINANTS, hasShares, indexBy, METHODS, methodLabel, namesFor, packed, populationOf } from "./data.js";
import { caveat, element, said } from "./elements.js";
import { changeChart, finding, keyFigures, warnings } from "./opening.js";
import { widestGap } from "./sections/differences.js";
import { standingSentence } from "./sections/places.js";
import { oneWhatIf } from "./sections/what_if.js";
import { areasBeside, areasInside, ranking, subgroupRows } from "./selections.js";

const [MOST_BARS, MOST_NOTES] = [14, 10];
const MEANINGS = {
  union: "Time that women spend unmarried, separated or widowed.",
  sexual: "Time that women spend with no sexual partner.",
  contraception: "Use of any method, allowing for how well it works.",
  abortion: "Births averted by induced abortion, which surveys seldom measure well.",
  infecundability: "The months after a birth when breastfeeding or abstinence prevents another pregnancy.",
};

const heading = (text) => element("h2", {}, text);
const charts = (...figures) => element("div", { className: "shrinks" }, figures);

function masthead({ survey, where }, page, pages) {
  const kind = survey.source === "simulated" ? `${packed.words.simulated}: no real people` : "Fertility brief";
  return element(
    "p",
    { className: "masthead" },
    element("span", {}, `${kind} · ${where}`),
    element("span", {}, `${page} of ${pages}`),
  );
}

function holdsItDown(view) {
  const { estimate, method } = view;
  if (!estimate || !hasShares(estimate)) return [];
  const meaning = (name) => MEANINGS[name === "marriage" ? METHODS.get(method).exposure : name];
  const glossary = DETERMINANTS.map((name) =>
    element("p", {}, element("strong", {}, `${namesFor([estimate])[`share_${name}`]}. `), meaning(name)),
  );
  view.notes.cite([estimate]);
  return [
    heading("What holds fertility down"),
    said(
      `If nothing held it down, a woman would have about ${Math.round(estimate.total_fecundity)} births. Four things do, and the chart gives each one's share.`,
    ),
    charts(
      chart(view, "shares", [estimate], { isNarrow: true, title: "" }),
      element("div", { className: "glossary" }, glossary),
    ),
  ];
}

function whatChanged(view) {
  const { change, estimate } = view;
  if (!change) {
    if (estimate?.implied_fecundity == null) return [];
    return [
      heading("Step by step"),
      said("Each of the four takes away some of the births that women could have had."),
      charts(chart(view, "cascade", [estimate], { title: "" })),
    ];
  }
  view.notes.cite([change]);
  return [
    heading(`What changed from ${change.base_when} to ${change.when}`),
    said(
      "A bar that runs to the left lowered fertility, and one to the right raised it. The residual is what the four leave unexplained.",
    ),
    charts(changeChart(view, change, { title: "" })),
  ];
}

// The highest, the lowest, and those around the chosen one.
function aFew(rows) {
  const shown = rows.length > MOST_BARS ? rows.filter((row) => row.tfr_observed !== null || row.is_chosen) : rows;
  if (shown.length <= MOST_BARS) return shown;
  const chosen = shown.findIndex((row) => row.is_chosen);
  const ends = chosen < 0 ? MOST_BARS / 2 : 4;
  const isKept = (place) =>
    place < ends || place >= shown.length - ends || (chosen >= 0 && Math.abs(place - chosen) <= 2);
  return shown.flatMap((row, place) => (isKept(place) ? [{ ...row, starts_group: !isKept(place - 1) }] : []));
}

function whoDiffers(view) {
  const groups = subgroupRows("estimates", view);
  const isComparable = (rows) => rows.filter((row) => row.tfr_observed !== null).length > 1;
  const all = [...indexBy(groups, (row) => populationOf(row).dimension).values()].filter(isComparable).flat();
  const tooFew =
    groups.some((row) => row.reliability === "suppress") &&
    all.length < groups.length &&
    "Groups with too few women to compare are left out.";
  if (!all.length)
    return tooFew ? [heading("Who differs"), said("The survey has too few women here to compare groups.")] : [];
  // Whole dimensions, as many as fit.
  const end =
    all.length <= MOST_BARS
      ? all.length
      : all.findLastIndex((row, place) => row.starts_group && place <= MOST_BARS) || MOST_BARS;
  const rows = all.slice(0, end);
  view.notes.credit(rows);
  return [
    heading("Who differs"),
    said(widestGap(view), tooFew),
    charts(chart(view, "rates", rows, { by: "subgroup", title: "" })),
  ];
}

function whereItStands(view) {
  const nearby = ranking(view, view.area.area_level === "national" ? areasInside(view) : areasBeside(view));
  const [standing, rows] = [standingSentence(nearby), aFew(nearby.rows)];
  if (!standing) return [];
  const some = rows.length < nearby.rows.length && `The chart shows ${rows.length} of the ${nearby.rows.length}.`;
  return [
    heading(`Among the ${nearby.by}s`),
    said(standing, some),
    charts(chart(view, "rates", rows, { ...nearby, title: "" })),
  ];
}

function smallPrint(view) {
  const { notes, method, survey, estimate } = view;
  if (estimate) notes.cite([estimate]);
  const texts = notes.texts;
  const more = texts.length > MOST_NOTES && `The full report has ${texts.length - MOST_NOTES} more notes.`;
  return element(
    "div",
    { className: "small-print" },
    heading("Method, notes and sources"),
    said(
      `Bongaarts' model of the proximate determinants of fertility, by the method ${methodLabel(method)}. The TFR is the number of births that a woman would have at the rates of the time. Married women include those living with a partner.`,
      !survey.disagrees && survey.official,
    ),
    said(texts.slice(0, MOST_NOTES), more),
    said("Sources:", notes.sources(method), `Made with proxdet ${packed.version}.`),
  );
}

export function brief(view) {
  const whatIf = oneWhatIf(view);
  const first = [
    finding(view),
    keyFigures(view),
    warnings(view),
    caveat(view.survey.disagrees && view.survey.official),
    holdsItDown(view),
    whatChanged(view),
    caveat(view.change?.method_sentences),
  ];
  const second = [
    whoDiffers(view),
    whereItStands(view),
    whatIf && [heading("What if"), said(whatIf, "This is arithmetic, not a forecast.")],
  ];
  // An area whose figures are masked may have nothing for a second page.
  const sheets = second.flat().some(Boolean) ? [first, second] : [first];
  sheets.at(-1).push(smallPrint(view));
  return sheets.map((parts, place) =>
    element("div", { className: "sheet" }, masthead(view, place + 1, sheets.length), parts),
  );
}
