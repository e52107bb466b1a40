// The map: of the user's boundaries, or of tiles.
import { go, goToArea } from "../address.js";
import { chart } from "../charts.js";
import { find, indexBy, namesFor, packed, populations } from "../data.js";
import { caption, element } from "../elements.js";
import { fold } from "../folds.js";
import { isTotal, placeAndTime } from "../selections.js";

const MOST_NAMED = 4;
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };
const featuresOf = ({ survey }, level) =>
  packed.maps.maps.find((each) => each.survey_id === survey.survey_id && each.area_level === level)?.features ?? [];

// A region shows its districts where they have a map. A nation shows its regions, or on request all its districts.
function shapesOf(view) {
  const { area, survey } = view;
  const region = { region: area.area, district: area.parent_area }[area.area_level];
  const [regions, districts] = ["region", "district"].map((level) => featuresOf(view, level));
  const within = districts.filter((feature) => feature.properties.parent_area === region);
  if (within.length > 1) return { features: within, by: "district", region, where: placeAndTime(region, survey) };
  const by = districts.length && (view.level === "district" || !regions.length) ? "district" : "region";
  return {
    features: by === "district" ? districts : regions,
    by,
    where: placeAndTime(survey.covers, survey),
    hasBoth: regions.length > 0 && districts.length > 0,
  };
}

function rowsOfMap(view, features) {
  const byId = indexBy(view.populations, (population) => population.population_id);
  return features.map(({ properties: { population_id: id, ...named }, geometry }) => {
    const [population] = byId.get(id) ?? [];
    const [estimate] = population ? find("estimates", population, view.method) : [];
    return {
      ...estimate,
      ...named,
      label: named.area ?? named.shape_name,
      is_chosen: population === view.area,
      type: "Feature",
      geometry: packed.maps.geometries[geometry],
    };
  });
}

function leftOff(view, features, { by, region }) {
  const drawn = new Set(features.map((feature) => feature.properties.population_id));
  const names = view.populations
    .filter((each) => isTotal(each) && each.area_level === by && (!region || each.parent_area === region))
    .filter((each) => !drawn.has(each.population_id))
    .map((each) => each.area);
  const named = names.length > MOST_NAMED ? `${names.length} ${by}s` : names.sort().join(", ");
  return named && `${packed.keys.left_off} ${named}.`;
}

function measuresOf(rows) {
  const isMeasured = (row, measure) =>
    row[measure] != null && row[`${measure === "share_abortion" ? "ca" : measure}_basis`] !== "assumed";
  const measures = packed.measures.filter((measure) => rows.some((row) => isMeasured(row, measure)));
  return rows.some((row) => row.leaders?.length) ? [...measures, "leading"] : measures;
}

export const hasMap = (view) => measuresOf(rowsOfMap(view, shapesOf(view).features)).length > 0;

// The map is one stop for the Tab key. The arrows move among its areas, and Enter or Space opens one.
function makeChoosable(marks) {
  const areas = marks
    .filter(([, row]) => row.population_id != null)
    .sort(([, a], [, b]) => a.label.localeCompare(b.label));
  const first = Math.max(
    0,
    areas.findIndex(([, row]) => row.is_chosen),
  );
  areas.forEach(([shape, row], place) => {
    Object.assign(shape, {
      id: `area-${row.population_id}`,
      role: "button",
      ariaLabel: row.tooltip,
      tabIndex: place === first ? 0 : -1,
    });
    shape.classList.add("area");
    shape.addEventListener("click", () => goToArea(populations[row.population_id]));
    shape.addEventListener("keydown", (event) => {
      if (event.key in STEPS) {
        const [next] = areas.at((place + STEPS[event.key]) % areas.length);
        for (const [other] of areas) other.tabIndex = other === next ? 0 : -1;
        next.focus();
      } else if (["Enter", " "].includes(event.key)) goToArea(populations[row.population_id]);
      else return;
      event.preventDefault();
    });
  });
}

function choice(id, label, options, value, onchange) {
  const select = element(
    "select",
    { id, onchange: () => onchange(select.value) },
    options.map(([each, text]) => new Option(text, each)),
  );
  select.value = value;
  return element("label", { className: "choice" }, label, select);
}

export function map(view) {
  const { features, hasBoth, ...blanks } = shapesOf(view);
  const rows = rowsOfMap(view, features);
  const measures = measuresOf(rows);
  if (!measures.length) return null;
  const measure = measures.includes(view.measure) ? view.measure : measures[0];
  const nameOf = (each) =>
    each === "leading"
      ? "The largest inhibiting effect"
      : namesFor(rows)[each] + (each.startsWith("share_") ? ", share of the reduction" : "");
  const tiles = rows.filter((row) => row.short_name);
  return () => [
    choice(
      "map-measure",
      "Map of",
      measures.map((each) => [each, nameOf(each)]),
      measure,
      (each) => go({ map: each }),
    ),
    hasBoth &&
      choice(
        "map-level",
        "By",
        [
          ["region", "Region"],
          ["district", "District"],
        ],
        blanks.by,
        (level) => go({ level }),
      ),
    chart(view, measure === "leading" ? "leading_map" : "map", rows, {
      ...blanks,
      what: nameOf(measure),
      params: { measure },
      remark: leftOff(view, features, blanks),
      whenDrawn: makeChoosable,
    }),
    caption(
      tiles.length > 0 && "Each tile is a state or territory, placed roughly where it lies.",
      "Choose an area to open it.",
    ),
    tiles.length > 0 &&
      fold("tiles", "The states' names", () =>
        caption(tiles.map((row) => `${row.short_name} ${row.label}`).join(" · ")),
      ),
  ];
}
