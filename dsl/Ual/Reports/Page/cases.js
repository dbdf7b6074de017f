// The study's cases.
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const column = name => data.columns.indexOf(name);
const cellOf = (item, name) => item.cells[column(name)];

// Text only ever enters the page as text nodes.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const cases = data.rows.map((row, index) => {
  const cells = row.map(cell => (Array.isArray(cell) ? data.texts[cell[0]] : cell));
  const [complete, warned] = [cells[column("status")] === "complete", cells[column("warnings")] !== null];
  return { number: cells[0], cells, complete, warned, sketch: data.sketches[index], picture: data.pictures[index] };
});

// A column of a case's path, which is stored as 16-bit shares of its range.
function pathOf({ sketch: [layout, box, text] }, name) {
  const [place, count] = [data.layouts[layout].indexOf(name), data.layouts[layout].length];
  const bytes = place < 0 ? "" : atob(text);
  return Array.from({ length: bytes.length / 2 / count || 0 }, (_, point) => {
    const at = 2 * (point * count + place);
    return box[2 * place] + ((bytes.charCodeAt(at) + 256 * bytes.charCodeAt(at + 1)) / 65535) * (box[2 * place + 1] - box[2 * place]);
  });
}

const indices = data.columns.map((_, index) => index);
const tabled = indices.filter(index => index < column("message") || index === column("warning_codes"));
const isText = indices.map(index => cases.some(item => typeof item.cells[index] === "string"));
const varies = index => cases.some(item => item.cells[index] !== cases[0].cells[index]);
const varying = indices.slice(1, data.parameters + 1).filter(varies);

// A value by itself, as in a label.
function format(value, index) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  const rounded = Number(value.toPrecision(index <= data.parameters ? 7 : 5));
  return Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

// A value in the table, where a column has the decimals that any of its numbers needs, or an exponent if any has one.
const columnFormats = indices.map(index => {
  const texts = cases.map(item => item.cells[index]).filter(value => typeof value === "number").map(value => format(value, index));
  const exponent = texts.some(text => text.includes("e"));
  const decimals = texts.reduce((most, text) => Math.max(most, (exponent ? Number(text).toExponential() : text).match(/\.(\d+)/)?.[1].length ?? 0), 0);
  return value => (typeof value !== "number" || (exponent && value === 0) ? String(value ?? "") : exponent ? value.toExponential(decimals) : value.toFixed(decimals));
});

function labelOf(item) {
  const parameters = varying.map(index => `${data.columns[index]}=${format(item.cells[index], index)}`);
  return [`Case ${item.number}`, parameters.join(", ")].filter(Boolean).join(": ");
}

// Empty cells come last.
const collator = new Intl.Collator("en", { numeric: true });
function compare(a, b) {
  if (a === null || b === null) return (a === null) - (b === null);
  return typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
}
