// The charts. Each gives an element at once, and is drawn when that element is on the page and has a width.
const FONT = { family: 'system-ui, "Segoe UI", Roboto, sans-serif', size: 12, color: "#1c2430" };
const AXIS = { fixedrange: true, gridcolor: "#e4e8ee", zerolinecolor: "#aab2bf", automargin: true };

const isNarrow = (width) => width < 600;

// Plotly reads tags and entities in its texts.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const shorten = (text, length) => plain(text.length > length ? `${text.slice(0, length - 1)}…` : text);

function chart(description, design) {
  const box = element("div", { className: "chart", role: "img", ariaLabel: description });
  box.draw = (width, isSimulated) => {
    const { traces, layout } = design(width);
    const stamp = {
      text: "SIMULATED", xref: "paper", yref: "paper", x: 0.5, y: 0.5, showarrow: false,
      font: { size: Math.min(64, width / 10), color: "rgba(28,36,48,0.09)" },
    };
    return Plotly.react(
      box,
      traces,
      {
        width, font: FONT, showlegend: false, hovermode: "closest", margin: { l: 8, r: 16, t: 12, b: 44 }, ...layout,
        annotations: [...(layout.annotations ?? []), ...(isSimulated ? [stamp] : [])],
      },
      { displayModeBar: false },
    );
  };
  return box;
}

function errorBars(rows, field, colour) {
  const reach = (row, end) => (row[`${field}_${end}`] == null ? null : Math.abs(row[`${field}_${end}`] - row[field]));
  return {
    type: "data", symmetric: false, color: colour, thickness: 1.5, width: 0,
    array: rows.map((row) => reach(row, "upper")), arrayminus: rows.map((row) => reach(row, "lower")),
  };
}

function onTwoLines(text, length) {
  const cut = text.length > length ? text.lastIndexOf(text.includes(": ") ? ": " : " ", length) + 1 : 0;
  return cut ? `${plain(text.slice(0, cut).trim())}<br>${shorten(text.slice(cut).trim(), length)}` : shorten(text, length);
}

function rowAxis(labels, width) {
  return {
    ...AXIS, tickvals: labels.map((_, place) => place), range: [labels.length - 0.5, -0.5], zeroline: false,
    ticktext: labels.map((label) => (isNarrow(width) ? onTwoLines(label, 16) : shorten(label, 34))), ticklabelstandoff: 6,
  };
}

// Shown on narrow pages only, where the determinants share one panel.
function chartKey() {
  const entries = DETERMINANTS.map(({ label, colour, glyph }) =>
    element("span", {}, element("span", { style: `color: ${colour}` }, glyph), ` ${label}`),
  );
  return element("p", { className: "key" }, ...entries);
}

// One row per population. Wide pages get a panel per determinant, and narrow ones a single panel.
function sharesChart(description, rows) {
  return chart(description, (width) => {
    const panels = !isNarrow(width);
    const ends = rows.flatMap((row) => DETERMINANTS.map(({ name }) => row[`share_${name}_upper`] ?? row[`share_${name}`] ?? 0));
    const range = [-3, Math.min(103, Math.max(40, ...ends) + 5)];
    const layout = {
      height: rows.length * (panels ? 22 : 40) + (panels ? 60 : 36),
      yaxis: { ...rowAxis(rows.map(markedLabel), width), showgrid: panels },
      margin: { l: 8, r: 10, t: panels ? 30 : 6, b: 30 },
      annotations: rows.flatMap((row, place) => {
        const text = row.reliability === "suppress" ? "too few women" : "no shares: see the notes";
        const style = { showarrow: false, xanchor: "left", bgcolor: "#fff", font: { size: 11, color: NEUTRAL } };
        return hasShares(row) ? [] : [{ text, x: 1, y: place, ...style }];
      }),
      shapes: rows.flatMap((row, place) =>
        place && (!panels || row.startsGroup)
          ? [{ type: "line", xref: "paper", x0: 0, x1: 1, y0: place - 0.5, y1: place - 0.5, line: { width: 1, color: "#c5ccd6" } }]
          : [],
      ),
    };
    const traces = DETERMINANTS.map(({ name, label, colour, symbol }, place) => {
      const field = `share_${name}`;
      const axis = panels && place ? place + 1 : "";
      const domain = panels ? [place / 4 + 0.005, (place + 1) / 4 - 0.03] : [0, 1];
      layout[`xaxis${axis}`] = { ...AXIS, range, domain, ticksuffix: "%", nticks: panels && width < 900 ? 4 : 5, tickangle: 0 };
      if (panels) {
        layout.annotations.push({
          text: `<b>${label}</b>`, xref: "paper", yref: "paper", x: (domain[0] + domain[1]) / 2, y: 1,
          xanchor: "center", yanchor: "bottom", showarrow: false,
        });
      }
      return {
        name: label, xaxis: `x${axis}`, mode: "markers", hoverinfo: "text",
        x: rows.map((row) => row[field]),
        y: rows.map((_, line) => line + (panels ? 0 : (place - 1.5) * 0.2)),
        text: rows.map((row) => [`${row.label}: ${label} ${withInterval(row, field, 1)}`, ...notesOf(row)].map(plain).join("<br>")),
        error_x: errorBars(rows, field, colour),
        marker: {
          symbol, size: 8, line: { color: colour, width: 1.5 },
          color: rows.map((row) => (row.reliability === "caution" || (name === "abortion" && row.ca_basis === "assumed") ? "#fff" : colour)),
        },
      };
    });
    return { traces, layout };
  });
}

// Horizontal bars. bars: { label, colour, text, value, base, value_lower, value_upper }.
function barChart(description, bars, axisTitle) {
  return chart(description, (width) => {
    const ends = bars.flatMap((bar) => [(bar.base ?? 0) + bar.value, bar.value_lower ?? 0, bar.value_upper ?? 0]);
    const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
    const span = high - low || 1;
    return {
      traces: [{
        type: "bar", orientation: "h", hoverinfo: "skip", width: 0.65,
        y: bars.map((_, place) => place), x: bars.map((bar) => bar.value), base: bars.map((bar) => bar.base ?? 0),
        marker: { color: bars.map((bar) => bar.colour) }, error_x: errorBars(bars, "value", "#1c2430"),
      }],
      layout: {
        height: bars.length * 34 + 70,
        xaxis: { ...AXIS, title: { text: axisTitle }, range: [low - (low ? span / 30 : 0), high + span * (isNarrow(width) ? 0.3 : 0.1)] },
        yaxis: { ...rowAxis(bars.map((bar) => bar.label), width), showgrid: false },
        annotations: bars.map((bar, place) => ({
          text: bar.text, y: place, xanchor: "left", xshift: 3, showarrow: false,
          x: Math.max(bar.base ?? 0, (bar.base ?? 0) + bar.value, bar.value_upper ?? 0),
        })),
      },
    };
  });
}

function fitChart(description, rows) {
  return chart(description, (width) => {
    const values = rows.flatMap((row) => [row.tfr_observed, row.tfr_predicted]);
    const range = [Math.max(0, Math.min(...values) - 0.3), Math.max(...values) + 0.3];
    const gap = (row) => Math.abs(row.tfr_predicted - row.tfr_observed);
    const byLevel = [...rows].sort((a, b) => b.tfr_observed - a.tfr_observed);
    const named = new Set([byLevel[0], byLevel.at(-1), rows.reduce((a, b) => (gap(a) > gap(b) ? a : b))]);
    return {
      traces: [{
        mode: "markers+text", hoverinfo: "text", textposition: "top center", cliponaxis: false,
        x: rows.map((row) => row.tfr_observed), y: rows.map((row) => row.tfr_predicted),
        text: rows.map((row) => (named.has(row) || row.isChosen ? shorten(row.label, 20) : "")),
        hovertext: rows.map((row) => plain(`${row.label}: observed ${figure(row, "tfr_observed", 2)}, predicted ${figure(row, "tfr_predicted", 2)}`)),
        error_x: errorBars(rows, "tfr_observed", "#aab2bf"),
        marker: { size: 9, color: rows.map((row) => (row.reliability === "caution" ? "#fff" : "#1c2430")), line: { color: "#1c2430", width: 1.5 } },
      }],
      layout: {
        width: Math.min(width, 600), height: Math.min(width, 440),
        xaxis: { ...AXIS, range, title: { text: "Observed TFR" } },
        yaxis: { ...AXIS, range, title: { text: "Predicted TFR" } },
        shapes: [{ type: "line", x0: range[0], y0: range[0], x1: range[1], y1: range[1], line: { dash: "dash", width: 1, color: NEUTRAL } }],
      },
    };
  });
}
