// The sections on each determinant's share.
import { chart } from "../charts.js";
import { DETERMINANTS, find, hasShares, methodLabel, namesFor, packed } from "../data.js";
import { caption, figure, interval, lead } from "../elements.js";
import { methodByAge, subgroupRows } from "../selections.js";
import { cell, figuresAndNotes, labels, shareColumns, TFR_COLUMN, table, under } from "../tables.js";

// `options` are the chart's, with `by`, what a row is.
export function sharesOf(view, rows, options, columns = [TFR_COLUMN]) {
  const all = [labels(options.by.replace(/^./, (letter) => letter.toUpperCase())), ...columns, ...shareColumns(rows)];
  return rows.some(hasShares)
    ? [chart(view, "stacked_shares", rows, options), figuresAndNotes(`shares-by-${options.by}`, all, rows)]
    : [table(all, rows)];
}

// What the first screen has not said or drawn.
export function cascade(view) {
  const { estimate, change } = view;
  const unsaid =
    estimate?.finding
      .slice(estimate.tfr_observed === null ? 0 : 1)
      .filter((text) => !estimate.headline.includes(text)) ?? [];
  if (!unsaid.length && !change) return null;
  return () => [lead(unsaid), change && chart(view, "cascade", [estimate], { cites: true })];
}

export function indices({ estimate }) {
  if (!estimate) return null;
  const rows = DETERMINANTS.map((name) => ({ share: `share_${name}`, index: packed.determinants[name] }));
  const basis = ({ index }) => estimate[`${index}_basis`] !== "computed" && estimate[`${index}_basis`];
  const columns = [
    ["Determinant", ({ index }) => namesFor([estimate])[index]],
    ["Index", (row) => [cell(estimate, row.index, 3), under(basis(row))], true],
    ["Share of the reduction, %", ({ share }) => figure(estimate, share, 1), true],
    [`${packed.words.level} overall interval`, ({ share }) => interval(estimate, share, 1) || "–", true],
    ["Sampling error alone", ({ share }) => interval(estimate, `${share}_sampling`, 1) || "–", true],
  ];
  return () => table(columns, rows);
}

export function byAge(view) {
  const used = methodByAge(view);
  if (!used) return null;
  const rows = find("ages", view.area, used).map((row) => ({ ...row, label: row.age_group }));
  const instead =
    used !== view.method &&
    caption(`${methodLabel(view.method)} has no indices by age, so these are by ${methodLabel(used)}.`);
  return (isOpen) => [instead, sharesOf(view, rows, { by: "age", cites: isOpen && !instead }, [])];
}

export function bySubgroup(view) {
  const rows = subgroupRows("estimates", view);
  return rows.length > 0 && (() => sharesOf(view, rows, { by: "subgroup" }));
}
