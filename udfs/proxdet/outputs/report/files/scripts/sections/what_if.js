// Sliders over the table what_if. Every TFR here was worked out by the model at build time, one lever at a time.
import { chart } from "../charts.js";
import { find, indexBy } from "../data.js";
import { byId, caption, element, figure, fixed, lead, percent, signed } from "../elements.js";
import { notesOf, shortened } from "../notes.js";
import { isTotal, labelled, sameArea } from "../selections.js";
import { figuresAndNotes, labels, numbers, table } from "../tables.js";

function levers({ area, estimate }) {
  const now = (value, words) => (value === null ? "" : `now ${words(value)}`);
  return [
    {
      lever: "prevalence",
      label: "Contraceptive prevalence",
      unit: "point",
      scale: 100,
      level: now(area.contraceptive_prevalence, percent),
    },
    { lever: "married", label: "Women in a union, at every age", level: "" },
    {
      lever: "infecundable_months",
      label: "Months of infecundability",
      unit: "month",
      scale: 1,
      level: now(estimate.infecundable_months, (months) => fixed(months, 1)),
    },
    { lever: "abortion_rate", label: "Abortions", level: "", lacks: "this method has no measure of their level here" },
  ];
}

function slider({ lever, label, unit, scale, level, lacks }, points, update) {
  const input = element("input", {
    type: "range",
    id: `lever-${lever}`,
    min: 0,
    max: Math.max(points.length - 1, 0),
    step: 1,
    disabled: !points.length,
    oninput: update,
  });
  const reading = element("output", { htmlFor: input.id });
  const reset = () => {
    input.value = points.findIndex((each) => each.step === 0);
  };
  const words = (point) => {
    if (!point) return `cannot be moved: ${lacks ?? "an input is lacking"}`;
    if (!point.step) return level || "as now";
    return point.is_relative
      ? `${signed(100 * point.step)}%`
      : `${signed(scale * point.step)} ${unit}${Math.abs(scale * point.step) === 1 ? "" : "s"}`;
  };
  const point = () => {
    reading.value = words(points[input.value]);
    input.ariaValueText = reading.value;
    return points[input.value];
  };
  reset();
  return {
    input,
    reset,
    point,
    box: element("label", { className: "lever", htmlFor: input.id }, element("span", {}, label), reading, input),
  };
}

const observedOf = ({ area, method, estimate }) =>
  estimate && find("grid", area, method).find((point) => point.step === 0)?.tfr_on_grid;
const shownTfr = ({ estimate }, tfr) => figure({ ...estimate, tfr }, "tfr", 2);

function controls(view, observed) {
  const grid = indexBy(find("grid", view.area, view.method), (point) => point.lever);
  const [result, notes] = [
    element("p", { id: "what-if-result", ariaLive: "polite" }),
    element("p", { className: "caption" }),
  ];
  const [needMet] = grid.get("unmet_need") ?? [];
  const meets = element("input", { type: "checkbox", id: "meet-need", onchange: update });
  const all = levers(view).map((lever) => slider(lever, grid.get(lever.lever) ?? [], update));

  function update() {
    const [use] = all;
    if (meets.checked) use.reset();
    use.input.disabled = meets.checked || !grid.has("prevalence");
    const moved = [...all.map((each) => each.point()), meets.checked && needMet].filter((point) => point?.step);
    const tfr = moved.reduce((product, point) => (product * point.tfr_on_grid) / observed, observed);
    const words = moved.length
      ? `against ${shownTfr(view, observed)} observed (${signed(tfr - observed, 2)})`
      : "as observed";
    result.replaceChildren(
      ...(tfr ? ["TFR ", element("strong", {}, shownTfr(view, tfr)), ` ${words}`] : ["No result"]),
    );
    notes.textContent = [
      ...new Set(moved.flatMap(notesOf)),
      ...(moved.length > 1 ? [byId("levers-together").content.textContent] : []),
    ]
      .map(shortened)
      .join(" ");
  }

  function reset() {
    for (const each of all) each.reset();
    meets.checked = false;
    update();
  }

  update();
  return [
    result,
    element(
      "div",
      { className: "levers" },
      all.map(({ box }) => box),
    ),
    needMet?.tfr_on_grid
      ? element(
          "label",
          { className: "check" },
          meets,
          ` Meet all unmet need (${percent(view.area.unmet_need)} of married women): that alone gives a TFR of ${shownTfr(view, needMet.tfr_on_grid)}.`,
        )
      : caption("With a figure for unmet need, there would be a scenario in which all of it is met."),
    element("button", { type: "button", onclick: reset }, "Reset"),
    notes,
  ];
}

export function sliders(view) {
  const observed = observedOf(view);
  return observed && (() => controls(view, observed));
}

// All unmet need is met, else prevalence is 10 points higher.
export function oneWhatIf(view) {
  const [observed, points] = [
    observedOf(view),
    find("grid", view.area, view.method).filter((point) => point.tfr_on_grid && point.step),
  ];
  const point =
    points.find(({ lever }) => lever === "unmet_need") ??
    points.find(({ lever, step }) => lever === "prevalence" && step === 0.1);
  if (!observed || !point) return null;
  const more = point.is_relative
    ? "If 10% more women used contraception"
    : "If 10 more in every 100 married women used contraception";
  const cause =
    point.lever === "unmet_need"
      ? "If every married woman who wants to delay or avoid a birth used contraception"
      : more;
  return [
    `${cause}, fertility would be ${shownTfr(view, point.tfr_on_grid)} births per woman in place of ${shownTfr(view, observed)}.`,
    ...notesOf(point).map(shortened),
  ].join(" ");
}

export function target({ area, method, estimate }) {
  const [row] = find("targets", area, method);
  if (!row || estimate?.tfr_observed == null) return null;
  const goal = `a TFR of ${row.target_tfr}`;
  if (row.is_out_of_reach) return () => lead(`Contraception alone could not bring fertility down to ${goal}.`);
  if (row.is_already_met) return () => lead(`Fertility would stay under ${goal} with no contraception.`);
  if (row.prevalence_needed === null) return null;
  const [women, needed] = [
    row.is_of_exposed ? "sexually exposed women" : "married women",
    figure({ ...row, needed: 100 * row.prevalence_needed }, "needed", 0, "%"),
  ];
  const now = row.contraceptive_prevalence === null ? "" : `, against ${percent(row.contraceptive_prevalence)} now`;
  if (estimate.tfr_observed <= row.target_tfr)
    return () =>
      lead(
        `Fertility is already at or under ${goal}, which would need ${needed} of ${women} to use contraception${now}.`,
      );
  return () => lead(`To reach ${goal}, ${needed} of ${women} would have to use contraception${now}.`);
}

export function scenarios(view) {
  const groupOf = (population) => (isTotal(population) ? "" : ` (${population.group})`);
  const here = view.populations.filter((other) => sameArea(other, view.area));
  const rows = labelled("scenarios", here, view.method, groupOf).map((row) => ({
    ...row,
    label: row.scenario + row.label,
  }));
  const drawn = rows.filter((row) => row.tfr_scenario !== null);
  const columns = [
    labels("Scenario"),
    ...numbers({ "Observed TFR": "tfr_observed", "Scenario's TFR": "tfr_scenario", Difference: "tfr_difference" }, 2),
  ];
  if (!rows.length) return null;
  return () =>
    drawn.length
      ? [chart(view, "scenarios", rows, { cites: true }), figuresAndNotes("scenarios", columns, rows)]
      : table(columns, rows);
}
