// Sliders that act while they are dragged. Their values are on the bus (bus.js), and reach the server by a Line.

import { bus } from "./bus.js";
import { Dock } from "./dock.js";
import { Line } from "./line.js";

const OUTLOOKS = { q: "quick", s: "slow", b: "broken" };

const written = (value) =>
  value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e6)
    ? value.toExponential().replace("+", "")
    : String(value);

function allowedBy({ low, high, whole }) {
  return (value) => Math.min(high, Math.max(low, whole ? Math.round(value) : value));
}

// The thumb's position. With stops, the range input counts them, and a value between two takes the nearer by ratio.
function position({ stops }, value) {
  if (!stops) return value;
  return stops.findLastIndex((stop, i) => i === 0 || value >= Math.sqrt(stop) * Math.sqrt(stops[i - 1]));
}

function show(row, spec, value) {
  const [typed, range] = row.querySelectorAll("input");
  range.value = position(spec, value);
  const outlook = OUTLOOKS[spec.outlook[range.value - range.min]];
  range.setAttribute("aria-valuetext", written(value) + (outlook ? `, predicted to be ${outlook}` : ""));
  range.style.setProperty("--filled", `${(100 * (range.value - range.min)) / (range.max - range.min || 1)}%`);
  if (!typed.editing) typed.value = written(value);
}

// One stretch for each run of equal letters. The first and last positions have only half a cell.
function drawOutlook(strip, outlook) {
  if (strip.dataset.outlook === outlook) return;
  strip.dataset.outlook = outlook;
  const stretches = [...outlook.matchAll(/(.)\1*/g)].map(({ 0: run, 1: letter, index }) => {
    const stretch = Object.assign(document.createElement("i"), { className: OUTLOOKS[letter] });
    stretch.title = `Predicted to be ${OUTLOOKS[letter]}`;
    stretch.style.flexGrow = 2 * run.length - (index === 0) - (index + run.length === outlook.length);
    return stretch;
  });
  strip.replaceChildren(...stretches);
}

function listen(row, spec, line) {
  const [typed, range] = row.querySelectorAll("input");
  const { name, stops } = spec;
  const take = () => {
    bus.take(name);
    // Ask for frames at once, so that they are here by the time that the hand moves.
    if (bus.following(name).some(({ taped }) => taped.includes(name))) line.ask(name, true);
  };
  const letGo = () => {
    range.held = false;
    bus.rest();
  };
  range.onfocus = () => range.held || bus.take(name);
  range.onpointerdown = () => {
    range.held = true;
    take();
  };
  range.onpointermove = () => {
    if (range.held && line.isAhead()) bus.stir(name);
  };
  range.onpointerup = range.onpointercancel = range.onkeyup = range.onblur = letGo;
  range.onkeydown = ({ repeat }) => {
    range.held = repeat; // a key that is held down is a drag
  };
  range.oninput = () => {
    typed.editing = false;
    if (bus.tape.slider !== name) bus.take(name);
    bus.move(name, stops ? stops[range.value] : Number(range.value));
  };
  range.onchange = () => range.held || bus.rest();
  typed.oninput = () => (typed.editing = true);
  typed.onchange = () => {
    const value = Number(typed.value.trim().replace(",", ".").replace("−", "-") || NaN);
    typed.editing = false;
    bus.take(name);
    const makesSense = !Number.isNaN(value) && (value > 0 || spec.whole || !stops); // a ratio scale has no 0
    if (makesSense) bus.move(name, value);
    show(row, spec, bus.value(name));
    bus.rest();
  };
}

function fill(row, spec, line) {
  const [typed, range] = row.querySelectorAll("input");
  const { stops, low, high, step } = spec;
  row.dataset.name = spec.name;
  row.querySelector("b").textContent = spec.symbol;
  row.querySelector("span").textContent = spec.label;
  row.querySelector("small").textContent = spec.help;
  range.setAttribute("aria-label", `${spec.symbol} ${spec.label}`.trim());
  range.setAttribute("aria-description", spec.help);
  typed.setAttribute("aria-label", `Type a value for ${spec.symbol || spec.label}`);
  Object.assign(range, stops ? { min: 0, max: stops.length - 1, step: 1 } : { min: low, max: high, step });
  typed.disabled = range.disabled = spec.disabled;
  row.setAttribute("aria-disabled", spec.disabled);
  drawOutlook(row.querySelector(".outlook"), spec.outlook);
  listen(row, spec, line);
  show(row, spec, bus.value(spec.name));
}

function leaveBus(line, keeping = []) {
  for (const [name, slider] of bus.sliders)
    if (slider.line === line && !keeping.includes(name)) bus.sliders.delete(name);
}

export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".psvd-sliders");
  const line = (root.line ??= new Line(data.group));
  const newRow = () => root.querySelector("template").content.firstElementChild.cloneNode(true);
  line.report = setStateValue;
  line.confirm(data.seen);

  const names = data.sliders.map(({ name }) => name);
  leaveBus(line, names);
  for (const row of root.querySelectorAll(".slider")) if (!names.includes(row.dataset.name)) row.remove();
  for (const spec of data.sliders) {
    const row = root.querySelector(`[data-name="${spec.name}"]`) ?? root.appendChild(newRow());
    const value = line.changes[spec.name] ?? spec.value;
    if (value !== bus.value(spec.name)) bus.redraw(spec.name);
    const showEverywhere = () => {
      const copy = root.dock?.row?.dataset.name === spec.name ? [root.dock.row] : [];
      for (const each of [row, ...copy]) show(each, spec, bus.value(spec.name));
    };
    bus.sliders.set(spec.name, { value, line, allowed: allowedBy(spec), show: showEverywhere });
    fill(row, spec, line);
  }
  parentElement.querySelector(".psvd-key").hidden = !data.sliders.some(({ outlook }) => outlook);
  if (!data.docked) root.dock = root.dock?.close();
  else (root.dock ??= new Dock(root, newRow)).update(data.sliders, (row, spec) => fill(row, spec, line));
  return () => {
    line.close();
    leaveBus(line);
    root.dock?.close();
    root.line = root.dock = undefined;
  };
}
