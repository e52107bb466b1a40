// Saves a chart as SVG or PNG: alone, or with its title, sources and assumptions, so that it can stand by itself.
import { methodLabel, packed } from "./data.js";
import { draw } from "./drawing.js";
import { element, svgElement } from "./elements.js";
import { namedNotes, shortened, sourceOf, surveysOf } from "./notes.js";

const [WIDTH, MARGIN] = [900, 16];
// A note that holds for more rows than these counts them, and does not name them.
const MOST_NAMED = 4;

function wrapped(text, font) {
  const measure = Object.assign(document.createElement("canvas").getContext("2d"), { font });
  const lines = [""];
  for (const word of text.match(/\S{1,50}\s*/gu) ?? []) {
    if (measure.measureText(lines.at(-1) + word).width > WIDTH - 2 * MARGIN) lines.push(word);
    else lines[lines.length - 1] += word;
  }
  return lines;
}

function assumptionsOf(all) {
  const rows = [...new Map(all.filter((row) => row.messages).map((row) => [row.label, row])).values()];
  const shown = rows.filter((row) => row.reliability !== "suppress");
  return [...new Set(rows.flatMap(namedNotes))].map((note) => {
    const holds = (row) => namedNotes(row).includes(note);
    const labels = rows.filter(holds).map((row) => row.label);
    const whose = labels.length > MOST_NAMED ? `${labels.length} of those shown` : labels.join(", ");
    return shortened((shown.length ? shown : rows).every(holds) ? note : `${whose}: ${note}`);
  });
}

function framed(picture, { title, caption, rows }) {
  const frame = svgElement(
    "svg",
    { "font-family": "Arial, sans-serif" },
    svgElement("rect", { width: "100%", height: "100%", fill: "#fff" }),
  );
  let height = 8;
  const write = (text, size, weight = "normal") => {
    for (const line of wrapped(text, `${weight} ${size}px Arial, sans-serif`)) {
      height += size * 1.4;
      frame.append(
        svgElement("text", { x: MARGIN, y: height, "font-size": size, "font-weight": weight, fill: "#1c2430" }, line),
      );
    }
  };
  write(title, 20, "bold");
  const scale = (WIDTH - 2 * MARGIN) / picture.getAttribute("width");
  const place = {
    x: MARGIN,
    y: height + 12,
    width: WIDTH - 2 * MARGIN,
    height: scale * picture.getAttribute("height"),
  };
  for (const [name, value] of Object.entries(place)) picture.setAttribute(name, value);
  frame.append(picture);
  height += place.height + 18;
  const methods = [...new Set(rows.filter((row) => row.method).map((row) => methodLabel(row.method)))];
  write([caption, ...(rows.length === 1 ? (rows[0].method_sentences ?? []) : [])].join(" "), 12);
  write(
    `Source: ${[...new Set(surveysOf(rows).map(sourceOf))].join("; ")}. Method: ${methods.join("; ")}. Made with proxdet ${packed.version}.`,
    12,
  );
  write(`Assumptions: ${assumptionsOf(rows).join(" ") || "none beyond the method's own."}`, 10);
  frame.setAttribute("width", WIDTH);
  frame.setAttribute("height", Math.ceil(height + 14));
  return frame;
}

async function asPng(file) {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(await file.text())}` });
  await image.decode();
  // Three times the screen's detail is 300 dots an inch across a page.
  const canvas = element("canvas", { width: 3 * image.width, height: 3 * image.height });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((done) => canvas.toBlob(done));
}

export async function save(drawing, form, withWords = true) {
  const { svg } = await draw(drawing, "wide");
  const text = new XMLSerializer().serializeToString(withWords ? framed(svg, drawing) : svg);
  const file = new Blob([text], { type: "image/svg+xml" });
  const name = drawing.title
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, "-")
    .slice(0, 80);
  const link = element("a", {
    href: URL.createObjectURL(form === "png" ? await asPng(file) : file),
    download: `${name}.${form}`,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
