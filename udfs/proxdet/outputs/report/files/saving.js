// Saves a chart as SVG or PNG, with its title, source and assumptions, so that it can stand alone in a paper.
const SAVED_WIDTH = 900;
const SVG = "http://www.w3.org/2000/svg";

function svgElement(tag, attributes = {}, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function wrapped(text, size) {
  const measure = Object.assign(document.createElement("canvas").getContext("2d"), { font: `bold ${size}px Arial, sans-serif` });
  const lines = [""];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (measure.measureText(longer).width > SAVED_WIDTH - 32 && lines.at(-1)) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines;
}

// A note that holds for only some of the rows names them.
function assumptionsOf(rows) {
  return [...new Set(rows.flatMap(notesOf))].map((note) => {
    const labels = rows.filter((row) => notesOf(row).includes(note)).map((row) => row.label);
    return sentence(labels.length === rows.length ? note : `${labels.length > 4 ? `${labels.length} of the rows` : labels.join(", ")}: ${note}`);
  });
}

async function framed(box) {
  const picture = await box.picture(SAVED_WIDTH - 24);
  const frame = svgElement("svg", { "font-family": "Arial, sans-serif" }, svgElement("rect", { width: "100%", height: "100%", fill: "#fff" }));
  let height = 8;
  const write = (text, size, weight) => {
    for (const line of wrapped(text, size)) {
      frame.append(svgElement("text", { x: 16, y: (height += size * 1.4), "font-size": size, "font-weight": weight, fill: INK }, line));
    }
  };
  write(box.ariaLabel, 18, "bold");
  picture.setAttribute("x", 12);
  picture.setAttribute("y", (height += 10));
  frame.append(picture);
  height += Number(picture.getAttribute("height"));
  const assumptions = assumptionsOf(box.rows);
  write(`Source: ${box.source}. Made with proxdet ${packed.version}.`, 11, "normal");
  write(`Assumptions: ${assumptions.join(" ") || "none beyond the method's own."}`, 11, "normal");
  write(`Lines are ${packed.level} intervals. A hollow mark or brackets: read with caution. *: not to be published.`, 11, "normal");
  frame.setAttribute("width", SAVED_WIDTH);
  frame.setAttribute("height", Math.ceil(height + 14));
  return frame;
}

async function save(box, form) {
  const frame = await framed(box);
  let file = new Blob([new XMLSerializer().serializeToString(frame)], { type: "image/svg+xml" });
  if (form === "png") {
    const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(await file.text())}` });
    await image.decode();
    // Three times the screen's detail is 300 dots an inch across a page.
    const canvas = element("canvas", { width: 3 * image.width, height: 3 * image.height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    file = await new Promise((done) => canvas.toBlob(done));
  }
  const name = box.ariaLabel.toLowerCase().replace(/[^\p{L}\p{M}\p{N}]+/gu, "-").slice(0, 80);
  const link = element("a", { href: URL.createObjectURL(file), download: `${name}.${form}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

// A chart's box, and the buttons that save it. `rows` are those whose notes it rests on.
function savable(title, rows, box) {
  Object.assign(box, { ariaLabel: title, rows });
  const buttons = ["svg", "png"].map((form) =>
    element("button", { type: "button", onclick: () => save(box, form) }, `Save as ${form.toUpperCase()}`),
  );
  return element("figure", {}, box, element("div", { className: "save" }, ...buttons));
}
