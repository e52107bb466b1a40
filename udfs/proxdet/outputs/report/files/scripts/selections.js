// The rows that go with a view: its survey, its method and its area.
import { find, hasShares, indexBy, METHODS, methodLabel, methodsOf, populationsOf, surveys } from "./data.js";
import { capital } from "./elements.js";

export const sameArea = (a, b) => a.area_level === b.area_level && a.area === b.area && a.parent_area === b.parent_area;
export const isTotal = (population) => population.dimension === "total";
export const byTfr = (rows) => rows.toSorted((a, b) => (b.tfr_observed ?? -1) - (a.tfr_observed ?? -1));
export const placeAndTime = (name, survey) => [name, survey.fieldwork].filter(Boolean).join(", ");

// The first population of each of a survey's areas.
export function areasOf(survey) {
  const key = (row) => JSON.stringify([row.area_level, row.parent_area, row.area]);
  return [...indexBy(populationsOf.get(survey.survey_id), key).values()].map((rows) => rows[0]);
}

export function labelled(table, populations, method, labelOf = (population) => population.area) {
  return populations.flatMap((population) =>
    find(table, population, method).map((row) => ({ ...row, label: labelOf(population) })),
  );
}

export function areasInside({ area, populations }) {
  const isInside = {
    national: (other) => other.area_level === "region",
    region: (other) => other.area_level === "district" && other.parent_area === area.area,
    district: () => false,
  }[area.area_level];
  return populations.filter((other) => isTotal(other) && isInside(other));
}

export function areasBeside({ area, populations }) {
  return populations.filter(
    (other) => isTotal(other) && other.area_level === area.area_level && other.parent_area === area.parent_area,
  );
}

// Some areas' estimates from the highest TFR down, with what to call them.
export function ranking(view, areas) {
  const rows = byTfr(labelled("estimates", areas, view.method)).map((row) => ({
    ...row,
    is_chosen: row.population_id === view.area.place,
  }));
  const parent = areas[0]?.parent_area ?? view.survey.covers;
  return { rows, by: areas[0]?.area_level, parent, where: placeAndTime(parent, view.survey) };
}

// The areas within the chosen one, else its neighbours.
export const nearbyAreas = (view) => ranking(view, areasInside(view).length ? areasInside(view) : areasBeside(view));

export const subgroupsOf = ({ area, populations }) =>
  populations.filter((other) => !isTotal(other) && sameArea(other, area));

export function subgroupRows(table, view) {
  return subgroupsOf(view).flatMap((population, place, all) =>
    find(table, population, view.method).map((row) => ({
      ...row,
      label: capital(population.group),
      starts_group: population.dimension !== all[place - 1]?.dimension,
    })),
  );
}

export const differentialsOf = (view) =>
  subgroupRows("ends", view).map((row) => ({ ...row, label: capital(row.whose) }));

// The chosen method if it has indices by age, else one that has.
export const methodByAge = ({ area, method }) =>
  [method, ...methodsOf(area).reverse()].find((other) => find("ages", area, other).some(hasShares));

// Each survey's nation, or its area of the chosen name: by the chosen method where that gives shares, else by its own.
export function acrossSurveys({ area, method, survey: chosen }, isWanted, nameOf) {
  const isAlike = (other) =>
    isTotal(other) && (area.area_level === "national" ? other.area_level === "national" : sameArea(other, area));
  const wanted = surveys.filter(
    (survey) => (survey.source === "simulated") === (chosen.source === "simulated") && isWanted(survey),
  );
  wanted.sort(
    (a, b) => a.country_name.localeCompare(b.country_name) || a.year - b.year || (a.survey_id < b.survey_id ? -1 : 1),
  );
  return wanted.flatMap((survey) =>
    populationsOf
      .get(survey.survey_id)
      .filter(isAlike)
      .flatMap((population) => {
        const used = find("estimates", population, method).some(hasShares) ? method : survey.headline_method;
        const name = nameOf(survey, population);
        const label = used !== method || survey.source === "published" ? `${name}: ${methodLabel(used)}` : name;
        return find("estimates", population, used).map((row) => ({
          ...row,
          label,
          year: survey.year,
          is_chosen: survey === chosen,
        }));
      }),
  );
}

export function roundsOf(view, method = view.method) {
  return acrossSurveys(
    { ...view, method },
    (survey) => survey.series === view.survey.series,
    (survey) => survey.fieldwork,
  );
}

// A method that gives the shares of every round that has any, if there is one.
export function methodOfAllRounds(view) {
  const shown = roundsOf(view).filter(hasShares).length;
  const isOfAll = (method) =>
    roundsOf(view, method).filter((row) => row.method === method && hasShares(row)).length >= shown;
  return [view.method, ...METHODS.keys()].find(isOfAll) ?? view.method;
}
