// The first screen: the finding and its chart.
import { chart } from "./charts.js";
import { hasShares, methodLabel, packed, rowsOf } from "./data.js";
import { caveat, count, element, figure, interval } from "./elements.js";
import { shortened } from "./notes.js";
import { isTotal } from "./selections.js";

export function finding({ estimate, area }) {
  const [title, ...rest] = estimate?.headline ?? [`There are figures for subgroups of ${area.area} alone.`];
  return element(
    "div",
    { id: "finding" },
    element("h1", {}, title.replace(/\.$/, "")),
    " ",
    rest.length > 0 && element("p", { className: "standfirst" }, rest.join(" ")),
  );
}

export function keyFigures({ area, estimate, survey }) {
  if (estimate?.reliability === "suppress") return null;
  const described = (isTotal(area) && rowsOf("described").find((row) => row.population_id === area.place)) || {};
  const figures = [
    [estimate ?? {}, "tfr_observed", 2, "", `births per woman${survey.fieldwork ? `, ${survey.fieldwork}` : ""} (TFR)`],
    [described, "contraceptive_prevalence_pct", 0, "%", "of married women use contraception"],
    [described, "unmet_need_pct", 0, "%", "have an unmet need for it"],
  ].filter(([row, field]) => row[field] != null);
  const shown = figures.map(([row, field, decimals, unit, label]) =>
    element(
      "div",
      {},
      element("dt", {}, label),
      element("dd", {}, figure(row, field, decimals, unit)),
      element("dd", { className: "bounds" }, interval(row, field, Math.max(decimals, 1))),
    ),
  );
  return shown.length > 0 && element("dl", { className: "key-figures" }, shown);
}

// What changes the reading of the area's own figures.
export function warnings({ estimate, survey }) {
  const texts = (estimate?.warnings ?? []).map(shortened);
  return texts.length > 0 && caveat(survey.fieldwork && element("strong", {}, `${survey.fieldwork}.`), texts);
}

export const changeChart = (view, row, options = {}) =>
  chart(view, "change", [row], { where: `${view.area.area}, ${row.base_when} to ${row.when}`, ...options });

function context({ area, survey, method, where }) {
  const women = isTotal(area) && area.women_unweighted && `${count(area.women_unweighted)} women`;
  return element(
    "p",
    { id: "context" },
    [where, women, `from ${packed.sources[survey.source]}`, `method: ${methodLabel(method)}`]
      .filter(Boolean)
      .join(" · "),
  );
}

export function opening(view) {
  const { estimate, change, survey, missing } = view;
  const hasCascade = estimate?.implied_fecundity != null;
  const main = change
    ? [changeChart(view, change, { cites: true }), caveat(change.method_sentences)]
    : hasCascade && chart(view, "cascade", [estimate], { cites: true });
  const shares =
    estimate &&
    hasShares(estimate) &&
    chart(view, "shares", [estimate], {
      isNarrow: Boolean(main),
      cites: !main,
      title: main ? "What holds it down" : undefined,
    });
  const official =
    survey.official &&
    Object.assign(caveat(survey.official), {
      id: "official",
      className: survey.disagrees ? "caveat warning" : "caveat agrees",
    });
  if (estimate) view.notes.cite([estimate]);
  return element(
    "header",
    { id: "opening" },
    missing.length > 0 &&
      Object.assign(
        caveat(
          `The address asks for ${missing.join(" and ")}, which this report does not have. It shows another view.`,
        ),
        { id: "missing" },
      ),
    context(view),
    finding(view),
    element(
      "div",
      { className: "picture" },
      element("div", {}, main || shares, warnings(view), official),
      element("div", {}, keyFigures(view), main && shares),
    ),
  );
}
