// What the reader sees is a set of words in the address, so that a link, a reload and Back restore it.
const pathColumns = [...new Set(data.layouts.flat())];
const headings = tabled.map(index => data.columns[index]);
const colourable = tabled.filter(index => index === 0 || varies(index)).map(index => data.columns[index]);
const axesFor = show => (show === "results" ? headings : pathColumns);

function defaultsFor(show) {
  const [x, y] = show === "results" ? [data.columns[varying[0] ?? 0], "peak_force"] : ["displacement", "force"];
  const byParameter = varying.length === 1 || (varying.length > 0 && cases.length > 10);
  const colour = data.columns[show === "results" ? varying[1] ?? varying[0] ?? 0 : byParameter ? varying[0] : 0];
  return { show: "curves", filter: "", x, y, logx: "", logy: "", colour, zoom: "", sort: "case", descending: "", page: "1", chosen: "", hidden: "" };
}

// What the study does not have, as in a link to an earlier run of it, falls back on the default.
function viewInAddress() {
  const given = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const show = given.show === "results" ? "results" : "curves";
  const choices = { x: axesFor(show), y: axesFor(show), colour: colourable, sort: headings };
  const known = Object.entries(defaultsFor(show)).map(([key, usual]) => [key, key in given && (choices[key]?.includes(given[key]) ?? true) ? given[key] : usual]);
  return { ...Object.fromEntries(known), show };
}

function addressOf(view) {
  const usual = defaultsFor(view.show);
  return "#" + new URLSearchParams(Object.entries(view).filter(([key, value]) => value !== usual[key]));
}

// The numbers of the unticked cases, as in "1-40_43".
function hiddenIn(text) {
  const spans = text.split("_").filter(Boolean).map(span => span.split("-").map(Number));
  return new Set(cases.map(item => item.number).filter(number => spans.some(([first, last = first]) => first <= number && number <= last)));
}

function textOfHidden(numbers) {
  const sorted = [...numbers].sort((a, b) => a - b);
  const [firsts, lasts] = [-1, 1].map(side => sorted.filter(number => !numbers.has(number + side)));
  return firsts.map((first, index) => (first === lasts[index] ? first : `${first}-${lasts[index]}`)).join("_");
}

// The view, and what follows from it.
const now = { view: {}, matching: [], complaints: [], hidden: new Set(), chosen: undefined };

function adopt(view) {
  if (["filter", "sort", "descending"].some(key => view[key] !== now.view[key])) {
    const [index, sense] = [column(view.sort), view.descending ? -1 : 1];
    const order = ({ cells: a }, { cells: b }) => compare(a[index], b[index]) * (a[index] === null || b[index] === null ? 1 : sense);
    Object.assign(now, filtered(view.filter));
    now.matching.sort(order);
  }
  now.hidden = hiddenIn(view.hidden);
  now.chosen = now.matching.find(item => String(item.number) === view.chosen) ?? now.matching[0];
  now.view = view;
}
