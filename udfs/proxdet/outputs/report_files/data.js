// The embedded tables, unpacked into rows and indexed.
const packed = JSON.parse(document.getElementById("data").textContent);

function unpack(columns) {
  const entries = Object.entries(columns);
  return entries[0][1].values.map((_, place) => {
    const row = {};
    for (const [name, { texts, values }] of entries) {
      row[name] = texts && values[place] !== null ? texts[values[place]] : values[place];
    }
    return row;
  });
}

function indexBy(rows, keyOf) {
  const index = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!index.has(key)) index.set(key, []);
    index.get(key).push(row);
  }
  return index;
}

// A lookup by population and method, giving the rows that match.
function byRun(rows) {
  const index = indexBy(rows, (row) => `${row.method}\n${row.population_id}`);
  return (population, method) => index.get(`${method}\n${population.population_id}`) ?? [];
}

const tables = Object.fromEntries(Object.entries(packed.tables).map(([name, columns]) => [name, unpack(columns)]));
const populationsOf = indexBy(tables.populations, (row) => row.survey_id);
const estimatesOf = byRun(tables.estimates);
const agesOf = byRun(tables.ages);
const changesOf = byRun(tables.changes);
const scenariosOf = byRun(tables.scenarios);
const changedIds = new Set(tables.changes.map((row) => row.survey_id));
const surveysWithChange = tables.surveys.filter((survey) => changedIds.has(survey.survey_id));

// Okabe and Ito's colours, which colour-blind readers can tell apart. Each also has its own marker.
const DETERMINANTS = [
  { name: "marriage", label: "Marriage", index: "cm", colour: "#0072b2", symbol: "circle", glyph: "●" },
  { name: "contraception", label: "Contraception", index: "cc", colour: "#e69f00", symbol: "square", glyph: "■" },
  { name: "abortion", label: "Abortion", index: "ca", colour: "#cc79a7", symbol: "diamond", glyph: "◆" },
  { name: "infecundability", label: "Infecundability", index: "ci", colour: "#009e73", symbol: "triangle-up", glyph: "▲" },
];
const NEUTRAL = "#6b7686";

const hasShares = (row) => row.share_marriage !== null;
const sameArea = (a, b) => a.area_level === b.area_level && a.area === b.area && a.parent_area === b.parent_area;
const methodsOf = (population) => Object.keys(packed.methods).filter((method) => estimatesOf(population, method).length);

function surveyLabel(survey) {
  if (survey.source === "published") return `${survey.country_name}, ${survey.round_name}: as published by ${packed.methods[survey.headline_method]}`;
  const name = survey.source === "simulated" ? "Simulated data" : survey.country_name;
  return [name, survey.year, survey.source === "microdata" && survey.round_name, `(${survey.survey_id})`].filter(Boolean).join(" ");
}
