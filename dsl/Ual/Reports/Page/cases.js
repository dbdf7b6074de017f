// The study's cases, and which of them the reader has filtered, ticked and chosen.
const byId = id => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const column = name => data.columns.indexOf(name);

// Text only ever enters the page as text nodes.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function unpack(text, [left, right, bottom, top]) {
  const bytes = atob(text);
  return Float64Array.from({ length: bytes.length / 2 }, (_, i) => {
    const share = (bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1)) / 65535;
    return i % 2 ? bottom + share * (top - bottom) : left + share * (right - left);
  });
}

const cases = data.rows.map((row, index) => ({
  cells: row.map(cell => (Array.isArray(cell) ? data.texts[cell[0]] : cell)),
  box: data.boxes[index],
  points: unpack(data.curves[index], data.boxes[index]),
  picture: data.pictures[index],
  ticked: true,
}));

const view = { matching: cases, chosen: cases[0], page: 0, sortedBy: 0, direction: 1 };
const cellOf = (item, name) => item.cells[column(name)];
const varies = index => cases.some(item => item.cells[index] !== cases[0].cells[index]);
const varying = Array.from({ length: data.parameters }, (_, i) => i + 1).filter(varies);

function format(value, digits = 5) {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "");
  const rounded = Number(value.toPrecision(digits));
  return Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
}

function labelOf(item) {
  const parameters = varying.map(index => `${data.columns[index]}=${format(item.cells[index], 7)}`);
  return [`Case ${item.cells[0]}`, parameters.join(", ")].filter(Boolean).join(": ");
}

const collator = new Intl.Collator("en", { numeric: true });
const compare = (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b));

// A term is a comparison of a column, such as lc=3 or peak_force>2, or else text to be found in any cell.
function testFor(term) {
  const [, name, operator, wanted] = term.match(/^(.+?)(<=|>=|!=|[<>=])(.+)$/) ?? [];
  const index = data.columns.findIndex(heading => heading.toLowerCase() === name);
  if (index < 0) return item => item.cells.some(cell => format(cell).toLowerCase().includes(term));
  const signs = { "<": [-1], "<=": [-1, 0], "=": [0], "!=": [-1, 1], ">=": [0, 1], ">": [1] }[operator];
  const order = cell => (typeof cell === "number" ? cell - Number(wanted) : compare(cell.toLowerCase(), wanted));
  return item => item.cells[index] !== null && signs.includes(Math.sign(order(item.cells[index])));
}

// Empty cells come last in either direction.
function arrange(filter) {
  const tests = filter.toLowerCase().replace(/\s*([<>!]?=|[<>])\s*/g, "$1").split(/[\s,]+/).filter(Boolean).map(testFor);
  view.matching = cases.filter(item => tests.every(test => test(item))).sort((first, second) => {
    const [a, b] = [first.cells[view.sortedBy], second.cells[view.sortedBy]];
    return a === null || b === null ? (a === null) - (b === null) : view.direction * compare(a, b);
  });
  view.page = 0;
}
