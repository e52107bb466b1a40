// The embedded tables, unpacked and indexed when they are first wanted.
const bytes = Uint8Array.from(atob(document.getElementById("data").textContent), (letter) => letter.charCodeAt(0));
export const packed = await new Response(
  new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")),
).json();

function unpack({ height, columns }) {
  const readers = Object.entries(columns).map(([name, { texts, items, scale, values, is_boolean: isBoolean }]) => {
    const lookup = items
      ? texts.map((places) => (places ? places.split(" ").map((place) => items[place]) : []))
      : texts;
    const read = (value) => (lookup ? lookup[value] : isBoolean ? value === "1" : value / (scale ?? 1));
    return [name, values.split(","), read];
  });
  return Array.from({ length: height }, (_, place) => {
    const row = {};
    for (const [name, values, read] of readers) row[name] = values[place] === "" ? null : read(values[place]);
    return row;
  });
}

export function remembered(make) {
  const made = new Map();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key);
  };
}

export function indexBy(rows, keyOf) {
  const index = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!index.has(key)) index.set(key, []);
    index.get(key).push(row);
  }
  return index;
}

export const rowsOf = remembered((name) => unpack(packed.tables[name]));
export const surveys = rowsOf("surveys");
// Other tables know a population by its place in this one.
export const populations = rowsOf("populations").map((population, place) => ({ ...population, place }));
export const populationsOf = indexBy(populations, (row) => row.survey_id);
export const METHODS = new Map(packed.methods.map((method) => [method.method, method]));
export const DETERMINANTS = Object.keys(packed.determinants);
export const INDICES = Object.values(packed.determinants);

const byRun = remembered((name) => indexBy(rowsOf(name), (row) => `${row.method}\n${row.population_id}`));
export const find = (name, population, method) => byRun(name).get(`${method}\n${population.place}`) ?? [];
export const populationOf = (row) => populations[row.population_id];
export const surveyOf = (population) => surveys.find((survey) => survey.survey_id === population.survey_id);
export const methodLabel = (method) => METHODS.get(method).label;
export const methodsOf = (population) =>
  [...METHODS.keys()].filter((method) => find("estimates", population, method).length);
export const hasShares = (row) => DETERMINANTS.every((name) => row[`share_${name}`] != null);
export const has = (rows, field) => rows.some((row) => row[field] != null);

// What readers call each field, for rows by these methods.
export function namesFor(rows) {
  const exposures = [...new Set(rows.filter((row) => row.method).map((row) => METHODS.get(row.method).exposure))];
  return packed.names[exposures.length === 1 ? exposures[0] : "both"];
}
