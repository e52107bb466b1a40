// The reader's questions, and the sections that answer each.
// A section takes the view. It gives nothing if it has nothing to show, and otherwise a function that makes its content.
import { element } from "./elements.js";
import { fold } from "./folds.js";
import * as changes from "./sections/changes.js";
import * as differences from "./sections/differences.js";
import * as inputs from "./sections/inputs.js";
import { hasMap, map } from "./sections/map.js";
import * as places from "./sections/places.js";
import * as rounds from "./sections/rounds.js";
import * as shares from "./sections/shares.js";
import * as trust from "./sections/trust.js";
import * as whatIf from "./sections/what_if.js";
import { nearbyAreas } from "./selections.js";

// More bars than these would fill a screen.
const MOST_ROWS = 16;
const OPEN = () => true;

// Each section is [id, title, section, whether it is open in a view]. One that is sometimes open then has its chart's title.
const QUESTIONS = [
  [
    "holds",
    "What holds fertility down",
    "Women could have many more births than they do. Four things stand in between: time outside a sexual union, contraception, abortion, and the months after a birth when they cannot conceive.",
    [
      ["cascade", "", shares.cascade, OPEN],
      ["ages", "Shares by age", shares.byAge, (view) => !view.change],
      ["indices", "The indices and shares, with their intervals", shares.indices],
      ["cascades", "From fecundity to the TFR in every region", places.cascades],
      ["inputs", "What went in: unions, contraception and postpartum durations", inputs.inputs],
    ],
  ],
  [
    "changed",
    "What changed",
    "The same area in each survey of this build.",
    [
      ["surveys", "", rounds.overRounds, OPEN],
      ["elsewhere", "", changes.elsewhere, OPEN],
      ["change", "Each change in full", changes.inFull],
      ["change-methods", "The change by every method", changes.byEveryMethod],
      ["round-shares", "Shares in each round", rounds.sharesByRound],
      ["ages-over-rounds", "Cm and Cc by age, over the rounds", rounds.agesOverRounds],
      ["projections", "Projected from the round before", rounds.projections],
    ],
  ],
  [
    "differs",
    "Who differs",
    "A gap in fertility between two groups divides among the same four determinants. The residual is what they leave unexplained.",
    [
      ["ends", "", differences.differentials, OPEN],
      ["asked", "Your comparisons", differences.asked, OPEN],
      ["standing", "Where", places.standing, OPEN],
      ["map", "", map, OPEN],
      [
        "regions",
        "Shares by area",
        places.byRegion,
        (view) => !hasMap(view) && nearbyAreas(view).rows.length <= MOST_ROWS,
      ],
      ["narrowing", "Whether the gaps narrowed, by determinant", differences.narrowing],
      ["agreement", "The gaps across the methods", differences.acrossMethods],
      ["subgroups", "Shares by subgroup", shares.bySubgroup],
      ["countries", "Across countries", places.acrossCountries],
      ["gaps", "Each group and area against the whole", differences.againstTheWhole],
      ["correlations", "Each index against the TFR", places.indicesAgainstTfr],
    ],
  ],
  [
    "if",
    "What if",
    "What the model gives when one input changes and all else is held. It is arithmetic, not a forecast.",
    [
      ["target", "", whatIf.target, OPEN],
      ["what-if", "", whatIf.sliders, OPEN],
      ["scenarios", "Your scenarios", whatIf.scenarios, OPEN],
    ],
  ],
  [
    "trust",
    "Can I trust it",
    "Demographers apply the model in several ways. A finding is firm where they agree.",
    [
      ["methods", "", trust.methods, OPEN],
      ["fit", "Predicted against observed fertility", trust.fit],
      ["fecundity", "Other values of total fecundity", trust.sensitivity],
      ["left-out", "What the model leaves out", inputs.leftOut],
      ["sample", "The sample and its design", trust.sample],
      ["quality", "Data quality", trust.quality],
      ["codebook", "What was read", trust.codebook],
      ["paper", "A paragraph for the paper", trust.paragraph],
    ],
  ],
];

const tag = (view) => view.survey.source === "simulated" && element("span", { className: "tag" }, "simulated");

function section([id, title, answer, isOpen], view) {
  const contentOf = answer(view);
  if (!contentOf) return [];
  const heading = title && element("h3", {}, title);
  if (isOpen?.(view)) return [element("section", { id: `section-${id}` }, isOpen === OPEN && heading, contentOf(true))];
  return [
    element(
      "section",
      { id: `section-${id}`, className: "folded" },
      fold(id, heading, () => contentOf(false)),
    ),
  ];
}

function article(id, title, about, ...content) {
  const side = element("div", {}, element("h2", { tabIndex: -1 }, title), about);
  return element("article", { id }, side, element("div", {}, content));
}

function notesAndSources({ notes, estimate, survey, method }) {
  const assumed = [
    estimate?.tfr_predicted != null && `Total fecundity is taken to be ${estimate.total_fecundity} births.`,
    ["published", "summary"].includes(survey.source) &&
      "The inputs are taken as printed, with their rounding and without standard errors.",
  ];
  const items = [...notes.texts, ...assumed.filter(Boolean)].map((text, place) =>
    element("li", { id: `note-${place + 1}`, tabIndex: -1 }, text),
  );
  return [
    items.length > 0 &&
      article("notes", "What was assumed", null, element("ol", { id: "assumptions", className: "notes" }, items)),
    article(
      "sources",
      "Sources",
      null,
      element(
        "ul",
        { className: "notes" },
        notes.sources(method).map((text) => element("li", {}, text)),
      ),
    ),
  ];
}

// A question that no section answers takes no room.
export function questions(view) {
  const answered = QUESTIONS.map(([id, title, about, sections]) => {
    const content = sections.flatMap((each) => section(each, view));
    return (
      content.length > 0 &&
      article(`question-${id}`, title, element("p", { className: "about" }, about, tag(view)), content)
    );
  });
  return [...answered, ...notesAndSources(view)].filter(Boolean);
}
