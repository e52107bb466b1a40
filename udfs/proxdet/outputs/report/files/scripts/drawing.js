// Draws a chart of outputs/charts as an SVG element that holds no script.
import { packed, remembered } from "./data.js";
import { svgElement } from "./elements.js";

const compiled = remembered((key) => {
  const { name, layout, params, isSimulated } = JSON.parse(key);
  const spec = packed.charts[name].spec[layout];
  const given = Object.entries(params).map(([param, value]) => ({ name: param, value }));
  return vegaLite.compile({
    ...spec,
    params: [...given, ...(spec.params ?? [])],
    ...(isSimulated && { title: packed.words.simulated }),
  }).spec;
});

let patterns = 0;

// Each map has its own pattern, since one inside a closed fold paints nothing.
function hatch(svg) {
  const hatched = svg.querySelectorAll('[fill^="url(#hatch)"]');
  if (!hatched.length) return;
  const id = `hatch-${patterns++}`;
  svg.insertAdjacentHTML("afterbegin", packed.hatch);
  svg.querySelector("pattern").id = id;
  for (const shape of hatched) shape.setAttribute("fill", `url(#${id})`);
}

// `marks` pairs each element that has a tooltip with its row.
export async function draw({ name, params, isSimulated, rows }, layout) {
  const spec = structuredClone(compiled(JSON.stringify({ name, layout, params, isSimulated })));
  const container = document.createElement("div");
  const view = new vega.View(vega.parse(spec), { renderer: "svg", container });
  await view
    .data(
      "rows",
      rows.map((row) => ({ ...row })),
    )
    .runAsync();
  const svg = container.querySelector("svg").cloneNode(true);
  const copies = svg.querySelectorAll("path");
  const marks = [...container.querySelectorAll("path")].flatMap(({ __data__: item }, place) => {
    if (!item?.tooltip) return [];
    copies[place].append(svgElement("title", {}, item.tooltip));
    return [[copies[place], item.datum]];
  });
  view.finalize();
  hatch(svg);
  return { svg, marks };
}
