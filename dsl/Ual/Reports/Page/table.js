// The table, one page at a time, with the pictures and the chosen case.
const pageSize = 100;
const alignment = index => (isText[index] ? "" : "number");
const markOf = item => (item.warned ? "⚠ " : "");
const lastPage = () => Math.max(1, Math.ceil(now.matching.length / pageSize));
const currentPage = () => Math.min(Math.max(parseInt(now.view.page) || 1, 1), lastPage());
const pageOf = item => String(1 + Math.floor(now.matching.indexOf(item) / pageSize));

function imageOf(item) {
  const src = "data:image/svg+xml," + encodeURIComponent(item.picture);
  return element("img", { loading: "lazy", alt: `Damage of ${labelOf(item)}`, src });
}

function whyNoPicture(item) {
  if (cellOf(item, "peak_force") === null) return `No picture: the case is ${cellOf(item, "status")}.`;
  if (item.picture === "" || !cases.some(other => other.picture)) return "No picture: its fields were not saved, or cannot be read. Run it with --fields last.";
  return "No picture: the report has room for only some. Report.damage draws any case, and ParaView opens its folder.";
}

function showChosen() {
  const item = now.chosen;
  if (!item) return byId("detail").replaceChildren("No case matches.");
  const [message, warnings, codes, folder] = ["message", "warnings", "warning_codes", "folder"].map(name => cellOf(item, name));
  const entry = index => [element("dt", {}, data.columns[index]), element("dd", {}, format(item.cells[index], index))];
  const parts = [
    element("h2", {}, markOf(item) + labelOf(item)),
    message && element("p", {}, message),
    warnings && element("p", { className: "warning" }, warnings, codes ? ` [${codes}]` : ""),
    item.picture ? imageOf(item) : element("p", { className: "absent" }, whyNoPicture(item)),
    element("dl", {}, ...tabled.filter(index => index > data.parameters && item.cells[index] !== null).flatMap(entry)),
    folder && element("a", { href: "./" + folder.split("/").map(encodeURIComponent).join("/") + "/" }, folder),
  ];
  byId("detail").replaceChildren(...parts.filter(Boolean));
}

function rowOf(item) {
  const tick = element("input", { type: "checkbox", checked: !now.hidden.has(item.number), ariaLabel: `Plot case ${item.number}` });
  const swatch = element("span", { className: "swatch", style: `background: ${item.colour}` });
  const mark = element("span", { title: cellOf(item, "warnings") ?? "" }, markOf(item));
  const cell = index => element("td", { className: alignment(index) }, columnFormats[index](item.cells[index]));
  const row = element("tr", { item, tabIndex: 0 }, element("td", {}, tick, swatch, mark), ...tabled.map(cell));
  row.classList.toggle("incomplete", !item.complete);
  row.classList.toggle("warned", item.warned);
  return row;
}

function markRows() {
  for (const row of document.querySelector("tbody").rows) {
    row.classList.toggle("chosen", row.item === now.chosen);
    row.ariaCurrent = row.item === now.chosen ? "true" : null;
    row.querySelector("input").checked = !now.hidden.has(row.item.number);
  }
}

function showRows(first, count) {
  const rows = now.matching.slice(first, first + count);
  document.querySelector("tbody").replaceChildren(...rows.map(rowOf));
  byId("range").textContent = `${rows.length ? first + 1 : 0} to ${first + rows.length} of ${now.matching.length}`;
  markRows();
}

function showPage() {
  showRows((currentPage() - 1) * pageSize, pageSize);
  byId("scroll").scrollTop = 0;
  byId("previous").disabled = currentPage() === 1;
  byId("next").disabled = currentPage() === lastPage();
  for (const heading of document.querySelectorAll("th")) {
    heading.ariaSort = heading.textContent !== now.view.sort ? null : now.view.descending ? "descending" : "ascending";
  }
}

function showGallery() {
  const pictured = now.matching.filter(item => item.picture);
  const figure = item => element("button", { item }, imageOf(item), markOf(item) + labelOf(item));
  byId("gallery").replaceChildren(...pictured.map(item => (item.figure ??= figure(item))));
  byId("pictured").textContent = `${pictured.length} of ${now.matching.length} cases`;
}

// As in results.csv, text that a spreadsheet would take for a formula gains an apostrophe.
function csvOfMatching() {
  const cell = value => (typeof value === "string" ? `"${value.replace(/^(?=\s*[=+\-@])/, "'").replace(/"/g, '""')}"` : value ?? "");
  return [data.columns, ...now.matching.map(item => item.cells)].map(row => row.map(cell).join(",") + "\n").join("");
}
