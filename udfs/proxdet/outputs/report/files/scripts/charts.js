// A chart with its title, its key and the buttons that save it. It is drawn for a column or for a page.
import { namesFor, packed } from "./data.js";
import { draw } from "./drawing.js";
import { element, link } from "./elements.js";
import { save } from "./saving.js";

// The page's text is larger than a journal's.
const ENLARGED = 1.2;
export const phone = matchMedia("screen and (max-width: 660px)");
const drawers = new WeakMap();
const pending = new Set();

export async function allDrawn() {
  while (pending.size) await Promise.allSettled(pending);
}

export function redraw(isForPrint) {
  for (const box of document.querySelectorAll(".chart")) drawers.get(box)(isForPrint);
}

function keysOf(name, rows) {
  const any = (end, test) =>
    rows.some((row) => Object.entries(row).some(([field, value]) => field.endsWith(end) && test(value)));
  const applies = {
    intervals: any("_lower", (bound) => bound !== null),
    pale: any("_is_significant", (answer) => answer === false) || any("unmeasured", (names) => names?.length),
    disputed: any("disputed", (names) => names?.length),
    caution: rows.some((row) => row.reliability === "caution"),
    suppress: rows.some((row) => row.reliability === "suppress"),
  };
  return packed.charts[name].keys.filter((key) => applies[key]).map((key) => packed.keys[key]);
}

// options: the blanks of its title, or a `title`; `params`; `isNarrow`; `cites`, to number its notes;
// a `remark` for its caption; `whenDrawn`.
export function chart(view, name, rows, options = {}) {
  const blanks = { where: view.where, ...options };
  const title = packed.charts[name].title.replace(/\{(\w+)\}/g, (_, blank) => blanks[blank]);
  const caption = [packed.charts[name].caption, ...keysOf(name, rows), options.remark].filter(Boolean).join(" ");
  const drawing = {
    name,
    rows,
    title,
    caption,
    params: { names: namesFor(rows), ...options.params },
    isSimulated: view.survey.source === "simulated",
  };
  const box = element("div", { className: "chart", role: options.whenDrawn ? "group" : "img", ariaLabel: title });
  box.dataset.chart = name;
  let wanted;
  drawers.set(box, (isForPrint) => {
    const layout = options.isNarrow || (phone.matches && !isForPrint) ? "narrow" : "wide";
    if (layout === wanted) return;
    wanted = layout;
    const job = draw(drawing, layout).then(({ svg, marks }) => {
      if (layout !== wanted) return;
      for (const side of ["width", "height"]) svg.setAttribute(side, ENLARGED * svg.getAttribute(side));
      options.whenDrawn?.(marks);
      box.replaceChildren(svg);
    });
    pending.add(job);
    job.finally(() => pending.delete(job));
  });
  drawers.get(box)(false);
  const buttons = [
    link("PNG", () => save(drawing, "png")),
    link("SVG", () => save(drawing, "svg")),
    link("Chart alone", () => save(drawing, "svg", false)),
  ];
  return element(
    "figure",
    {},
    element("figcaption", {}, options.title ?? title, options.cites && view.notes.cite(rows)),
    box,
    element(
      "div",
      { className: "under" },
      element("p", {}, caption),
      element("div", { className: "save", role: "group", ariaLabel: `Save ${title}` }, buttons),
    ),
  );
}
