// The plot: the curves of the ticked cases, or one of their results against another column.
const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b4fb5", "#8c6d31", "#8a8a8a", "#b5bd22"];
const ramp = ["#440154", "#46327e", "#365c8d", "#277f8e", "#1fa187", "#4ac16d", "#a0da39", "#e6c800"];
const mostCurves = 2000;
const plot = byId("plot");

// plotly.js reads tags in its labels.
const literal = text => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");

const conditions = [
  { name: "", dash: "solid", symbol: "circle", holds: item => item.complete && !item.warned },
  { name: "with warnings", dash: "dash", symbol: "triangle-up-open", holds: item => item.complete && item.warned },
  { name: "incomplete", dash: "dot", symbol: "x", holds: item => !item.complete },
];

// Few values take a colour each, and many share the steps of a ramp. Only the cases that match count.
function colourGroups() {
  const index = column(now.view.colour);
  const values = [...new Set(now.matching.map(item => item.cells[index]))].sort(compare);
  const colours = values.length <= palette.length ? palette.slice(0, values.length) : ramp;
  const groupOf = new Map(values.map((value, rank) => [value, Math.floor((rank * colours.length) / values.length)]));
  for (const item of now.matching) item.colour = colours[groupOf.get(item.cells[index])];
  return colours.map((colour, group) => {
    const own = values.filter(value => groupOf.get(value) === group).map(value => format(value, index) || "none");
    return { colour, name: own.length > 1 ? `${own[0]} to ${own.at(-1)}` : own[0] };
  });
}

function pointsOf(item) {
  const read = now.view.show === "curves" ? name => pathOf(item, name) : name => [cellOf(item, name)];
  const [xs, ys] = [now.view.x, now.view.y].map(name => read(name).map(value => (typeof value === "string" ? literal(value) : value)));
  return xs.length && ys.length && xs[0] !== null && ys[0] !== null ? [xs, ys] : [[], []];
}

// Cases that look alike share a trace, with a gap after each, since thousands of traces would be slow.
function traceOf(items, colour, condition, width) {
  const trace = { x: [], y: [], text: [], customdata: [], mode: now.view.show === "curves" ? "lines" : "markers", showlegend: false };
  for (const item of items) {
    const [[xs, ys], label] = [pointsOf(item), literal(labelOf(item))];
    for (let point = 0; point <= xs.length; point++) {
      trace.x.push(xs[point] ?? null);
      trace.y.push(ys[point] ?? null);
      trace.text.push(label);
      trace.customdata.push(item.number);
    }
  }
  const readout = axis => (now.view.show === "results" && isText[column(now.view[axis])] ? `%{${axis}}` : `%{${axis}:.5~g}`);
  const hovertemplate = `%{text}<br>%{xaxis.title.text} = ${readout("x")}<br>%{yaxis.title.text} = ${readout("y")}<extra></extra>`;
  return { ...trace, hovertemplate, line: { color: colour, dash: condition.dash, width }, marker: { color: colour, symbol: condition.symbol, size: 4 + 2.5 * width } };
}

function axisOf(axis, ends) {
  const holdsText = now.view.show === "results" && isText[column(now.view[axis])];
  const type = holdsText ? "category" : now.view["log" + axis] ? "log" : "linear";
  const range = ends.length === 2 && ends.every(Number.isFinite) ? { range: ends } : { autorange: true };
  return { title: { text: literal(now.view[axis]) }, type, ...range, automargin: true, showline: true, mirror: true, zeroline: false, exponentformat: "e" };
}

function drawPlot() {
  const groups = colourGroups();
  const ticked = now.matching.filter(item => !now.hidden.has(item.number) && (now.view.show === "curves" ? item.sketch[2] : pointsOf(item)[0].length));
  const share = now.view.show === "curves" ? Math.min(1, mostCurves / ticked.length) : 1;
  const shown = ticked.filter((_, index) => Math.floor((index + 1) * share) > Math.floor(index * share));
  const width = shown.length > 100 ? 0.6 : 1.6;
  const entry = (name, colour, condition) => ({ ...traceOf([], colour, condition, 2), x: [null], y: [null], name: literal(name), showlegend: true });
  const traces = [
    ...groups.flatMap(({ colour }) => conditions.map(one => traceOf(shown.filter(item => item.colour === colour && one.holds(item)), colour, one, width))),
    ...ticked.filter(item => item === now.chosen).map(item => traceOf([item], shown.length > 30 ? "#000" : item.colour, conditions.find(one => one.holds(item)), 3.5)),
    ...groups.map(({ name, colour }) => entry(name, colour, conditions[0])),
    ...conditions.filter(one => one.name && shown.some(one.holds)).map(one => entry(one.name, "#555", one)),
  ];
  const ends = now.view.zoom.split("_").map(parseFloat);
  const layout = {
    xaxis: axisOf("x", ends.slice(0, 2)),
    yaxis: axisOf("y", ends.slice(2)),
    legend: { title: { text: literal(now.view.colour) }, itemclick: false, itemdoubleclick: false },
    margin: { t: 28, r: 10, b: 45, l: 60 },
    hovermode: "closest",
    hoverdistance: 60,
    font: { family: "Helvetica, Arial, sans-serif", size: 13 },
  };
  const sampled = share < 1 ? ", evenly spread; filter to see the others" : "";
  byId("drawn").textContent = `${shown.length} of ${cases.length} shown${sampled}`;
  Plotly.react(plot, traces.filter(trace => trace.x.length), layout, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]], doubleClick: "autosize" });
}

function zoomOfPlot() {
  const axes = [plot.layout.xaxis, plot.layout.yaxis];
  return axes.every(axis => axis.autorange) ? "" : axes.flatMap(axis => axis.range.map(end => Number(end.toPrecision(7)))).join("_");
}
