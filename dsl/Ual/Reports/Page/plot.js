// The overlaid curves. They are drawn once into a backdrop, so that choosing one of thousands is instant.
const palette = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b4fb5", "#8c6d31", "#8a8a8a", "#b5bd22"];
const ramp = share => `hsl(${Math.round(260 - 230 * share)} 70% ${Math.round(35 + 12 * share)}%)`;
const swatch = colour => element("span", { className: "swatch", style: `background: ${colour}` });
const canvas = byId("plot");
const backdrop = element("canvas");
const plot = { shown: [], x: null, y: null };

// Few values take a colour each, and many take their place on a ramp.
function colourBy(index) {
  const values = [...new Set(cases.map(item => item.cells[index]))].sort(compare);
  const few = values.length <= palette.length;
  const colours = new Map(values.map((value, i) => [value, few ? palette[i] : ramp(i / (values.length - 1))]));
  for (const item of cases) item.colour = colours.get(item.cells[index]);
  const listed = few ? values : [0, 0.25, 0.5, 0.75, 1].map(share => values[Math.round(share * (values.length - 1))]);
  const entry = value => element("span", {}, swatch(colours.get(value)), `${data.columns[index]} = ${format(value)}`);
  byId("legend").replaceChildren(...listed.map(entry));
}

// An axis from pixel `start` to `end` that holds entries `side` and `side + 1` of every box, with round ticks.
function axis(side, start, end) {
  let [low, high] = [0, 0];
  for (const { box } of plot.shown) [low, high] = [Math.min(low, box[side]), Math.max(high, box[side + 1])];
  const span = high - low || 1;
  [low, high] = [low < 0 ? low - 0.03 * span : 0, low + 1.03 * span];
  const power = 10 ** Math.floor(Math.log10(span / 7));
  const step = power * [1, 2, 5, 10].find(factor => span / (factor * power) <= 7.01);
  const ticks = [];
  for (let tick = Math.ceil(low / step); tick * step <= high; tick++) ticks.push(tick * step);
  return { start, end, ticks, at: value => start + ((end - start) * (value - low)) / (high - low) };
}

function drawAxes(pen, { x, y }) {
  Object.assign(pen, { font: "13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", strokeStyle: "#555" });
  pen.fillStyle = "#e8e8e8";
  for (const tick of x.ticks) pen.fillRect(Math.round(x.at(tick)), y.end, 1, y.start - y.end);
  for (const tick of y.ticks) pen.fillRect(x.start, Math.round(y.at(tick)), x.end - x.start, 1);
  pen.strokeRect(x.start + 0.5, y.end + 0.5, x.end - x.start, y.start - y.end);
  pen.fillStyle = "#222";
  for (const tick of x.ticks) pen.fillText(format(tick), x.at(tick), y.start + 14);
  pen.fillText("Displacement", (x.start + x.end) / 2, y.start + 34);
  pen.rotate(-Math.PI / 2);
  pen.fillText("Force", -(y.start + y.end) / 2, 9);
  pen.rotate(Math.PI / 2);
  pen.textAlign = "right";
  for (const tick of y.ticks) pen.fillText(format(tick), x.start - 6, y.at(tick));
}

function trace(pen, { points }, colour, width) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round" });
  pen.beginPath();
  for (let i = 0; i < points.length; i += 2) pen.lineTo(plot.x.at(points[i]), plot.y.at(points[i + 1]));
  pen.stroke();
}

function cleared(target) {
  [target.width, target.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  const pen = target.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return pen;
}

function drawChosen() {
  const pen = cleared(canvas);
  pen.drawImage(backdrop, 0, 0, canvas.clientWidth, canvas.clientHeight);
  if (!plot.shown.includes(view.chosen)) return;
  trace(pen, view.chosen, "#fff", 5);
  trace(pen, view.chosen, plot.shown.length > 30 ? "#000" : view.chosen.colour, 3);
}

function drawCurves() {
  plot.shown = view.matching.filter(item => item.ticked && item.points.length);
  plot.x = axis(0, 76, canvas.clientWidth - 24);
  plot.y = axis(2, canvas.clientHeight - 46, 8);
  const pen = cleared(backdrop);
  drawAxes(pen, plot);
  const many = plot.shown.length > 100;
  pen.globalAlpha = many ? 0.3 : 1;
  for (const item of plot.shown) trace(pen, item, item.colour, many ? 1 / devicePixelRatio : 1.5);
  byId("drawn").textContent = `${plot.shown.length} of ${cases.length} shown`;
  drawChosen();
}

// The shown case that passes closest to a pixel, if any is within reach.
function caseAt(x, y) {
  let [nearest, least] = [null, 12];
  for (const item of plot.shown) {
    const offset = i => [plot.x.at(item.points[i]) - x, plot.y.at(item.points[i + 1]) - y];
    for (let i = 2; i < item.points.length; i += 2) {
      const [[ax, ay], [bx, by]] = [offset(i - 2), offset(i)];
      const along = Math.min(1, Math.max(0, (ax * (ax - bx) + ay * (ay - by)) / ((bx - ax) ** 2 + (by - ay) ** 2)));
      const distance = Math.hypot(ax + along * (bx - ax), ay + along * (by - ay));
      if (distance < least) [nearest, least] = [item, distance];
    }
  }
  return nearest;
}
