// A view's numbered notes, and its sources. Each stands once, however many figures rest on it.
import { find, METHODS, packed, populationOf, populations, surveyOf } from "./data.js";
import { byId, element, sentence, withMinus } from "./elements.js";

export const notesOf = (row) => row.messages ?? [];
export const sourceOf = (survey) => survey.citation ?? `${survey.label}, ${packed.sources[survey.source]}`;

// Those of both sides of each pair too.
export function surveysOf(rows) {
  const sides = rows.flatMap((row) => [row.population_id, "tfr_difference" in row ? row.base_population_id : null]);
  const earlier = rows.filter((row) => row.earlier_survey_id).map((row) => ({ survey_id: row.earlier_survey_id }));
  const named = [...earlier, ...sides.filter((place) => place != null).map((place) => populations[place])];
  return [...new Set(named.map(surveyOf))].sort((a, b) => a.year - b.year);
}

// A note names its source by author and year. The list of sources has the rest.
export function shortened(note) {
  const short = (text, citation) => text.replaceAll(citation, () => citation.match(/^.*?\d{4}/)?.[0] ?? citation);
  return withMinus(sentence(packed.citations.inNotes.reduce(short, note)));
}

// A change's notes, each with the round that it is of. Those of the pair are of neither.
function byRound(row) {
  const roundOf = (population) => surveyOf(population).fieldwork ?? population.survey_id;
  if (!row.base_when)
    return notesOf(row).map((note) => [note, row.population_id == null ? null : roundOf(populationOf(row))]);
  const ofSides = [
    [row.base_population_id, row.base_when],
    [row.population_id, row.when],
  ].flatMap(([place, when]) =>
    find("estimates", populations[place], row.method)
      .flatMap(notesOf)
      .map((note) => [note, when]),
  );
  const isOfPair = (note) => !ofSides.some(([other]) => note.endsWith(other));
  return [
    ...(row.reliability === "suppress" ? [] : ofSides),
    ...notesOf(row)
      .filter(isOfPair)
      .map((note) => [note, `${row.base_when} to ${row.when}`]),
  ];
}

// For a table or a saved chart, where "earlier round" would name none.
export function namedNotes(row) {
  if (!row.base_when) return notesOf(row);
  const notes = byRound(row);
  return [...new Set(notes.map(([note]) => note))].map(
    (note) =>
      `${notes
        .filter(([other]) => other === note)
        .map(([, when]) => when)
        .join(" and ")}: ${note}`,
  );
}

// 1, 2, 3, 5 gives [1, 3] and [5, 5].
function runsOf(numbers) {
  const ends = numbers.filter((number) => !numbers.includes(number + 1));
  return numbers.filter((number) => !numbers.includes(number - 1)).map((first, place) => [first, ends[place]]);
}

function noteLink([first, last]) {
  const text = first === last ? `${first}` : `${first}–${last}`;
  const onclick = (event) => {
    event.preventDefault();
    byId(`note-${first}`).focus();
  };
  return element("a", { href: location.hash || "#", ariaLabel: `Notes ${text}`, onclick }, text);
}

export class Notes {
  #rounds = new Map();
  #sources = new Set();

  // The numbers of the notes that hold for every one of the rows. The others are in the rows' table.
  cite(rows) {
    const shown = rows.filter((row) => row.reliability !== "suppress");
    const each = (shown.length ? shown : rows).map(byRound);
    const isOfRounds = rows.some((row) => row.year);
    const cited = each
      .flat()
      .filter(([note]) => isOfRounds || each.every((notes) => notes.some(([other]) => other === note)));
    for (const [note, round] of cited) this.#rounds.set(note, (this.#rounds.get(note) ?? new Set()).add(round));
    const numbers = [...this.#rounds.keys()].flatMap((note, place) =>
      cited.some(([other]) => other === note) ? [place + 1] : [],
    );
    const links = runsOf(numbers).map(noteLink);
    this.credit(rows);
    return (
      links.length > 0 &&
      element(
        "sup",
        {},
        links.map((each, place) => (place ? [", ", each] : [" ", each])),
      )
    );
  }

  credit(rows) {
    const notes = rows.flatMap(notesOf).join(" ");
    for (const survey of surveysOf(rows)) this.#sources.add(sourceOf(survey));
    for (const citation of packed.citations.inNotes) if (notes.includes(citation)) this.#sources.add(citation);
  }

  get texts() {
    const isOfOneRound = new Set([...this.#rounds.values()].flatMap((rounds) => [...rounds]).filter(Boolean)).size < 2;
    return [...this.#rounds].map(([note, rounds]) => {
      const named = isOfOneRound ? "" : [...rounds].filter(Boolean).sort().join(", ");
      return shortened(named ? `${named}: ${note}` : note);
    });
  }

  // A study that is both the data and the method is listed as the data.
  sources(method) {
    const listed = [...this.#sources];
    const others = [METHODS.get(method).citation, packed.citations.model].filter(Boolean);
    for (const citation of others)
      if (!listed.some((source) => source.includes(citation.slice(0, 40)))) listed.push(citation);
    return listed.map(sentence);
  }
}
