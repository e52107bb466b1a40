// The controls, and showing the view of the address without moving the reader.
import { addressOf, askedOf, currentView, go, goToArea } from "./address.js";
import { brief } from "./brief.js";
import { allDrawn, phone, redraw } from "./charts.js";
import { find, hasShares, indexBy, methodLabel, methodsOf, populations, surveys } from "./data.js";
import { byId, element } from "./elements.js";
import { unfoldAll } from "./folds.js";
import { Notes } from "./notes.js";
import { opening } from "./opening.js";
import { questions } from "./questions.js";
import { areasOf } from "./selections.js";

const main = document.querySelector("main");
let latest;
let shown = Promise.resolve();
let refold;

function grouped(rows, groupOf, option) {
  return [...indexBy(rows, groupOf)].map(([label, members]) => element("optgroup", { label }, members.map(option)));
}

function listSurveys() {
  const option = (survey) =>
    new Option(survey.source === "simulated" ? `Simulated data (${survey.survey_id})` : survey.label, survey.survey_id);
  const byCountry = surveys.toSorted((a, b) => a.country_name.localeCompare(b.country_name));
  byId("survey").append(...grouped(byCountry, (survey) => survey.country_name, option));
}

function setControls({ survey, method, area, areas, isBrief }) {
  if (latest?.survey !== survey) {
    const groupOf = (each) =>
      ({ national: "Nation", region: "States or regions" })[each.area_level] ?? `Districts of ${each.parent_area}`;
    byId("area").replaceChildren(...grouped(areas, groupOf, (each) => new Option(each.area, each.population_id)));
    byId("method").replaceChildren(...methodsOf(areas[0]).map((each) => new Option(methodLabel(each), each)));
  }
  byId("survey").value = survey.survey_id;
  byId("area").value = area.population_id;
  byId("method").value = method;
  byId("leave-brief").hidden = !isBrief;
}

function contentsLink(view, article) {
  const onclick = (event) => {
    event.preventDefault();
    article.scrollIntoView();
    article.querySelector("h2").focus({ preventScroll: true });
  };
  return element("a", { href: addressOf(askedOf(view)), onclick }, article.querySelector("h2").textContent);
}

// Gives a function that puts the part that is being read, or the one that has the focus, back where it was.
function keepPlace() {
  const focused = main.contains(document.activeElement) ? document.activeElement : null;
  const top = Math.max(0, byId("contents").getBoundingClientRect().bottom);
  const isInSight = (part) =>
    part.getBoundingClientRect().bottom > top && part.getBoundingClientRect().top < innerHeight;
  const parts = [
    focused?.closest("section"),
    ...main.querySelectorAll("#opening, section"),
    ...main.querySelectorAll("article"),
  ];
  const places = parts
    .filter((part) => part && isInSight(part))
    .map((part) => [part.id, part.getBoundingClientRect().top]);
  return () => {
    const [id, before] = places.find(([each]) => byId(each)) ?? [];
    if (id) scrollBy(0, byId(id).getBoundingClientRect().top - before);
    if (focused?.id) byId(focused.id)?.focus({ preventScroll: true });
  };
}

// The new page is drawn aside, and then takes the old one's place.
async function show() {
  const view = { ...currentView(), notes: new Notes() };
  setControls(view);
  latest = view;
  document.body.ariaBusy = "true";
  const parts = view.isBrief ? brief(view) : [opening(view), ...questions(view)];
  await allDrawn();
  if (view !== latest) return;
  const restore = keepPlace();
  main.replaceChildren(...parts);
  byId("contents").replaceChildren(
    ...parts.filter((part) => part.id.startsWith("question-")).map((part) => contentsLink(view, part)),
  );
  byId("simulated").hidden = view.survey.source !== "simulated";
  if (view.isBrief !== document.body.classList.contains("brief")) scrollTo(0, 0);
  document.body.classList.toggle("brief", view.isBrief);
  restore();
  document.title = `${view.where}: the proximate determinants of fertility`;
  byId("announcement").textContent = main.querySelector("h1").textContent;
  document.body.ariaBusy = "false";
}

// The method is kept, unless it gives no shares there and the survey's own does.
function chooseSurvey() {
  const survey = surveys.find((row) => row.survey_id === byId("survey").value);
  const runs = (method) => find("estimates", areasOf(survey)[0], method).some(hasShares);
  go({
    survey: survey.survey_id,
    method: runs(latest.method) || !runs(survey.headline_method) ? latest.method : survey.headline_method,
  });
}

function preparePrint() {
  if (!latest.isBrief) refold ??= unfoldAll();
  redraw(true);
}

function endPrint() {
  refold?.();
  refold = undefined;
  redraw(false);
}

async function printWhenDrawn() {
  await shown;
  preparePrint();
  await allDrawn();
  print();
}

listSurveys();
byId("survey").addEventListener("change", chooseSurvey);
byId("method").addEventListener("change", () => go({ method: byId("method").value }));
byId("area").addEventListener("change", () =>
  goToArea(populations.find((row) => row.population_id === byId("area").value)),
);
byId("leave-brief").addEventListener("click", () => go({ view: undefined }));
byId("print-all").addEventListener("click", printWhenDrawn);
byId("print-brief").addEventListener("click", () => {
  if (!latest.isBrief) go({ view: "brief" });
  printWhenDrawn();
});
phone.addEventListener("change", () => redraw(refold !== undefined));
addEventListener("beforeprint", preparePrint);
addEventListener("afterprint", endPrint);
addEventListener("popstate", () => {
  shown = show();
});
shown = show();
