// The view is in the address, so that reload, Back and a link all keep it.
import { find, methodsOf, packed, populationsOf, surveys } from "./data.js";
import { areasOf, isTotal, placeAndTime } from "./selections.js";

export function namesOfArea({ area_level: level, area, parent_area: parent }) {
  return { national: {}, region: { area }, district: { area: parent, district: area } }[level];
}

// `asked` has the texts of the address. `missing` lists those that this build lacks.
export function viewOf(asked) {
  const survey = surveys.find((row) => row.survey_id === asked.survey) ?? surveys[0];
  const areas = areasOf(survey);
  const isAsked = (area) => namesOfArea(area).area === asked.area && namesOfArea(area).district === asked.district;
  const area = areas.find(isAsked) ?? areas[0];
  const method = methodsOf(areas[0]).includes(asked.method) ? asked.method : survey.headline_method;
  const [estimate] = isTotal(area) ? find("estimates", area, method).map((row) => ({ ...row, label: area.area })) : [];
  const changes = find("changes", area, method).map((row) => ({ ...row, label: row.when, base_label: row.base_when }));
  const missing = [
    asked.survey !== survey.survey_id && asked.survey,
    asked.method !== method && asked.method,
    !isAsked(area) && (asked.district ?? asked.area),
  ];
  return {
    survey,
    method,
    area,
    areas,
    estimate,
    changes,
    // The change that the finding is of.
    change: changes.find((row) => row.base_population_id === estimate?.base_population_id),
    populations: populationsOf.get(survey.survey_id),
    where: placeAndTime(area.area, survey),
    measure: ["leading", ...packed.measures].includes(asked.map) ? asked.map : undefined,
    level: asked.level === "district" ? "district" : undefined,
    isBrief: asked.view === "brief",
    missing: missing.filter(Boolean),
  };
}

export function askedOf({ survey, method, area, measure, level, isBrief }) {
  return {
    survey: survey.survey_id,
    method,
    ...namesOfArea(area),
    map: measure,
    level,
    view: isBrief ? "brief" : undefined,
  };
}

export const addressOf = (asked) =>
  `#${new URLSearchParams(Object.entries(asked).filter(([, value]) => value != null))}`;
export const currentView = () => viewOf(Object.fromEntries(new URLSearchParams(location.hash.slice(1))));

// What a view cannot keep, such as an area that the new survey lacks, is dropped. main.js listens for the event.
export function go(changes) {
  history.pushState(null, "", addressOf(askedOf(viewOf({ ...askedOf(currentView()), ...changes }))));
  dispatchEvent(new PopStateEvent("popstate"));
}

export const goToArea = (area) => go({ area: undefined, district: undefined, ...namesOfArea(area) });
