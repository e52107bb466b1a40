// The controls, the opening finding, and redrawing.
const PRINT_WIDTH = 680;
let view;

// A new survey opens on its headline method, and keeps the area if it has one of that name.
function chooseSurvey() {
  const survey = tables.surveys.find((row) => row.survey_id === byId("survey").value);
  const populations = populationsOf.get(survey.survey_id);
  const areas = [...indexBy(populations, (row) => JSON.stringify([row.area_level, row.parent_area, row.area])).values()].map((rows) => rows[0]);
  const groupOf = (area) => ({ national: "Nation", region: "States or regions" })[area.area_level] ?? `Districts of ${area.parent_area}`;
  byId("area").replaceChildren(
    ...[...indexBy(areas, groupOf)].map(([label, members]) =>
      element("optgroup", { label }, ...members.map((area) => new Option(area.area, area.population_id))),
    ),
  );
  byId("area").value = (areas.find((area) => view && sameArea(area, view.area)) ?? areas[0]).population_id;
  byId("method").replaceChildren(...methodsOf(areas[0]).map((method) => new Option(methodLabel(method), method)));
  byId("method").value = survey.headline_method;
  view = { survey, populations };
  render();
}

function openArea(population) {
  byId("area").value = population.population_id;
  render();
  window.scrollTo(0, 0);
}

function card(row, { name, label, index, colour }) {
  const unmeasured = isUnmeasured(row, name);
  const basis = row[`${index}_basis`];
  const line = (text, bounds) => element("div", {}, `${text} `, element("span", {}, bounds));
  const [overall, sampling] = [interval(row, `share_${name}`, 1), interval(row, `share_${name}_sampling`, 1)];
  const made = element(
    "div",
    { className: "card" },
    label,
    element("strong", { className: unmeasured ? "words" : "" }, figure(row, `share_${name}`, 1, "%")),
    ...(unmeasured ? [] : [line("of the reduction", "")]),
    ...(overall ? [line(`${packed.level} overall interval`, overall)] : []),
    ...(sampling && sampling !== overall ? [line("sampling error alone", sampling)] : []),
    line(`${capital(index)} ${figure(row, index, 3)}`, basis && basis !== "computed" ? basis : interval(row, index, 3)),
  );
  made.style.borderTopColor = colour;
  return made;
}

function renderOpening({ survey, method, area, estimate }) {
  const women = area.dimension === "total" && area.women_unweighted ? `, ${area.women_unweighted.toLocaleString("en")} women` : "";
  byId("context").textContent =
    `${area.area}${survey.fieldwork ? `, ${survey.fieldwork}` : ""}${women}. Method: ${methodLabel(method)}. From ${packed.sources[survey.source]}` +
    `${survey.citation ? ` in ${survey.citation}` : ` (${survey.survey_id})`}`.replace(/([^?])$/, "$1.");
  Object.assign(byId("official"), { textContent: survey.official ?? "", hidden: !survey.official, className: survey.disagrees ? "warning" : "" });
  byId("finding").textContent = estimate?.finding.join(" ") ?? `There are figures for subgroups of ${area.area}, but none for the whole.`;
  const changes = estimate ? changesAround(view) : [];
  byId("changes").replaceChildren(...changes.map((row) => element("p", {}, row.finding.join(" "))));
  byId("cards").replaceChildren(...(estimate ? determinantsOf([estimate]).map((determinant) => card(estimate, determinant)) : []));
  const assumptions = estimate ? [...new Set([estimate, ...changes].flatMap(notesOf))] : [];
  if (estimate?.tfr_predicted != null) {
    assumptions.push(`a total fecundity of ${estimate.total_fecundity} births, which gives a predicted TFR of ${figure(estimate, "tfr_predicted", 2)}`);
  }
  if (["published", "summary"].includes(survey.source)) assumptions.push("the inputs are taken as printed, with their rounding and without standard errors");
  byId("assumptions").replaceChildren(...assumptions.map((note) => element("li", {}, sentence(note))));
  byId("assumed").hidden = !assumptions.length;
}

function draw(width = byId("sections").clientWidth) {
  view.width = width;
  for (const box of document.querySelectorAll(".chart")) {
    const methods = [...new Set(box.rows.map((row) => methodLabel(row.method)))];
    box.isSimulated = view.survey.source === "simulated";
    box.source ??= `${view.survey.label}, ${view.survey.citation ?? packed.sources[view.survey.source]}. Method: ${methods.join("; ")}`;
    box.draw(width);
  }
}

function render() {
  view.method = byId("method").value;
  view.area = view.populations.find((row) => row.population_id === byId("area").value);
  view.estimate = view.area.dimension === "total" ? estimatesOf(view.area, view.method)[0] : undefined;
  byId("simulated").hidden = view.survey.source !== "simulated";
  renderOpening(view);
  const scrolled = window.scrollY;
  document.querySelectorAll(".js-plotly-plot").forEach((box) => Plotly.purge(box));
  renderQuestions(view);
  draw();
  window.scrollTo(0, scrolled);
}

function preparePrint(printing) {
  document.querySelectorAll("details").forEach((details) => (details.open = printing));
  draw(printing ? PRINT_WIDTH : undefined);
}

// By country, so that one can be found among many. The page opens on the first survey of the build.
function listSurveys() {
  const option = (survey) => new Option(survey.source === "simulated" ? `Simulated data (${survey.survey_id})` : survey.label, survey.survey_id);
  const countries = [...indexBy(tables.surveys, (survey) => survey.country_name)].sort(([a], [b]) => a.localeCompare(b));
  byId("survey").append(...countries.map(([label, surveys]) => element("optgroup", { label }, ...surveys.map(option))));
  byId("survey").value = tables.surveys[0].survey_id;
}

listSurveys();
byId("survey").addEventListener("change", chooseSurvey);
byId("method").addEventListener("change", render);
byId("area").addEventListener("change", render);
window.addEventListener("resize", () => byId("sections").clientWidth !== view.width && draw());
window.addEventListener("beforeprint", () => preparePrint(true));
window.addEventListener("afterprint", () => preparePrint(false));
chooseSurvey();
