// Every control changes the view, and the page is drawn from the view.
const options = (select, names) => select.replaceChildren(...names.map(name => new Option(name, name)));

function render(view) {
  const before = now.view;
  const changed = (...keys) => keys.some(key => view[key] !== before[key]);
  adopt(view);
  if (changed("show")) for (const axis of ["x", "y"]) options(byId(axis), axesFor(view.show));
  for (const key of ["show", "x", "y", "colour", "filter"]) if (byId(key).value !== view[key]) byId(key).value = view[key];
  for (const key of ["logx", "logy"]) byId(key).checked = view[key] !== "";
  byId("complaint").textContent = now.complaints.join(" ");
  if (changed(...Object.keys(view).filter(key => key !== "page"))) drawPlot();
  if (changed("filter", "sort", "descending", "page", "colour")) showPage();
  if (changed("filter", "sort", "descending")) showGallery();
  markRows();
  showChosen();
}

// Typing, and walking through the table, each make one step of the history.
let lastGesture = null;
function remember(view, gesture = null) {
  if (addressOf(view) === addressOf(now.view)) return;
  history[gesture !== null && gesture === lastGesture ? "replaceState" : "pushState"](null, "", addressOf(view));
  lastGesture = gesture;
}

function change(changes, gesture = null) {
  const view = { ...now.view, ...changes };
  remember(view, gesture);
  render(view);
}

function choose(item, gesture) {
  change({ chosen: String(item.number), page: pageOf(item) }, gesture);
}

function tick(items, ticked) {
  const hidden = new Set(now.hidden);
  for (const item of items) hidden[ticked ? "delete" : "add"](item.number);
  change({ hidden: textOfHidden(hidden) });
}

function download(name, href) {
  element("a", { download: name, href }).click();
}

function headingOf(index) {
  const sort = data.columns[index];
  const onclick = () => change({ sort, descending: now.view.sort === sort && !now.view.descending ? "1" : "", page: "1" });
  return element("th", { className: alignment(index), onclick }, element("button", {}, sort));
}

const body = document.querySelector("tbody");
body.onclick = ({ target }) => (target.type === "checkbox" ? tick([target.closest("tr").item], target.checked) : choose(target.closest("tr").item));
body.onkeydown = event => {
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": event.target.type === "checkbox" ? undefined : 0 }[event.key];
  const item = now.matching[now.matching.indexOf(event.target.closest("tr").item) + step];
  if (!item) return;
  event.preventDefault();
  choose(item, "keys");
  body.querySelector(".chosen").focus();
};

document.querySelector("thead").append(element("tr", {}, element("td"), ...tabled.map(headingOf)));
options(byId("colour"), colourable);
byId("filter").oninput = ({ target }) => change({ filter: target.value, page: "1" }, "typing");
byId("show").onchange = ({ target }) => {
  const { x, y, colour } = defaultsFor(target.value);
  change({ show: target.value, x, y, colour, logx: "", logy: "", zoom: "" });
};
byId("colour").onchange = ({ target }) => change({ colour: target.value });
for (const axis of ["x", "y"]) {
  byId(axis).onchange = ({ target }) => change({ [axis]: target.value, zoom: "" });
  byId("log" + axis).onchange = ({ target }) => change({ ["log" + axis]: target.checked ? "1" : "", zoom: "" });
}
for (const format of ["svg", "png"]) {
  byId(format).onclick = async () => download(`${now.view.show}.${format}`, await Plotly.toImage(plot, { format, width: 800, height: 500, scale: format === "png" ? 2 : 1 }));
}
byId("csv").onclick = () => download("cases.csv", URL.createObjectURL(new Blob([csvOfMatching()], { type: "text/csv" })));
byId("all").onclick = () => tick(now.matching, true);
byId("none").onclick = () => tick(now.matching, false);
byId("previous").onclick = () => change({ page: String(currentPage() - 1) });
byId("next").onclick = () => change({ page: String(currentPage() + 1) });
byId("gallery").onclick = ({ target }) => target.closest("button") && choose(target.closest("button").item);
byId("damage").hidden = !cases.some(item => item.picture);
addEventListener("popstate", () => {
  lastGesture = null;
  render(viewInAddress());
});
addEventListener("beforeprint", () => showRows(0, now.matching.length));
addEventListener("afterprint", showPage);

render(viewInAddress());
plot.on("plotly_click", ({ points }) => choose(cases.find(item => item.number === points[0].customdata)));
plot.on("plotly_relayout", () => {
  const view = { ...now.view, zoom: zoomOfPlot() };
  remember(view);
  now.view = view;
});
