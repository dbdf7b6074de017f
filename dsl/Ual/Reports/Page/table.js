// The table, one page at a time, with the pictures and the chosen case; and the controls.
const pageSize = 100;
const tabled = data.columns.map((_, index) => index).filter(index => index < column("message") || index === column("warning_codes"));
const numeric = data.columns.map((_, index) => (cases.some(item => typeof item.cells[index] === "string") ? "" : "number"));

function imageOf(item) {
  const src = "data:image/svg+xml," + encodeURIComponent(item.picture);
  return element("img", { loading: "lazy", alt: `Damage of ${labelOf(item)}`, src });
}

function showChosen() {
  const item = view.chosen;
  if (!item) return;
  const [message, warnings, codes, folder] = ["message", "warnings", "warning_codes", "folder"].map(name => cellOf(item, name));
  const parts = [
    element("h2", {}, labelOf(item)),
    item.picture && imageOf(item),
    message && element("p", {}, message),
    warnings && element("p", { className: "warning" }, warnings, codes ? ` [${codes}]` : ""),
    folder && element("a", { href: "./" + folder.split("/").map(encodeURIComponent).join("/") + "/" }, folder),
  ];
  byId("detail").replaceChildren(...parts.filter(Boolean));
}

function choose(item) {
  view.chosen = item;
  for (const row of document.querySelectorAll("tbody tr")) row.classList.toggle("chosen", row.item === item);
  showChosen();
  drawChosen();
}

function rowOf(item) {
  const tick = element("input", { type: "checkbox", checked: item.ticked, ariaLabel: `Show the curve of case ${item.cells[0]}` });
  tick.onchange = () => {
    item.ticked = tick.checked;
    drawCurves();
  };
  const cell = index => element("td", { className: numeric[index] }, format(item.cells[index], index <= data.parameters ? 7 : 5));
  const row = element("tr", { item, onclick: () => choose(item) }, element("td", {}, tick, swatch(item.colour)), ...tabled.map(cell));
  row.classList.toggle("incomplete", cellOf(item, "status") !== "complete");
  row.classList.toggle("chosen", item === view.chosen);
  return row;
}

function showPage() {
  const first = view.page * pageSize;
  const page = view.matching.slice(first, first + pageSize);
  document.querySelector("tbody").replaceChildren(...page.map(rowOf));
  byId("range").textContent = `${page.length ? first + 1 : 0} to ${first + page.length} of ${view.matching.length}`;
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + pageSize >= view.matching.length;
}

function showGallery() {
  const pictured = view.matching.filter(item => item.picture);
  const figure = item => element("figure", { onclick: () => choose(item) }, imageOf(item), element("figcaption", {}, labelOf(item)));
  byId("gallery").replaceChildren(...pictured.map(item => (item.figure ??= figure(item))));
  byId("pictured").textContent = `${pictured.length} of ${view.matching.length} cases`;
}

function rearrange() {
  arrange(byId("filter").value);
  for (const [place, heading] of document.querySelectorAll("th").entries()) {
    heading.ariaSort = tabled[place] !== view.sortedBy ? null : view.direction > 0 ? "ascending" : "descending";
  }
  showPage();
  showGallery();
}

function headingOf(index) {
  const sort = () => {
    view.direction = view.sortedBy === index ? -view.direction : 1;
    view.sortedBy = index;
    rearrange();
  };
  return element("th", { className: numeric[index], onclick: sort }, element("button", {}, data.columns[index]));
}

function tickMatching(ticked) {
  for (const item of view.matching) item.ticked = ticked;
  showPage();
  drawCurves();
}

function turnPage(by) {
  view.page += by;
  showPage();
}

function refresh() {
  colourBy(Number(byId("colour").value));
  rearrange();
  drawCurves();
}

document.querySelector("thead").append(element("tr", {}, element("td"), ...tabled.map(headingOf)));
byId("colour").append(...tabled.filter(index => index === 0 || varies(index)).map(index => new Option(data.columns[index], index)));
byId("colour").value = varying.length === 1 || (varying.length && cases.length > palette.length) ? varying[0] : 0;
byId("colour").onchange = byId("filter").oninput = refresh;
byId("all").onclick = () => tickMatching(true);
byId("none").onclick = () => tickMatching(false);
byId("previous").onclick = () => turnPage(-1);
byId("next").onclick = () => turnPage(1);
byId("damage").hidden = !cases.some(item => item.picture);
canvas.onclick = event => choose(caseAt(event.offsetX, event.offsetY) ?? view.chosen);
addEventListener("resize", drawCurves);
showChosen();
refresh();
