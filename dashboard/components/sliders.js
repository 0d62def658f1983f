// Sliders that report while they are dragged. One report is under way at a time, and the next
// carries only the newest positions, so stale work never queues.

const PATIENCE_MS = 350; // report again after this long, even if the page has not answered

function connect(root) {
  const line = { changes: {}, id: null, waiting: false, unsent: false };
  line.send = () => {
    if (line.waiting || !line.unsent) return;
    Object.assign(line, { id: Math.random(), waiting: true, unsent: false });
    line.timer = setTimeout(line.free, PATIENCE_MS);
    line.report("moved", { id: line.id, values: { ...line.changes } });
  };
  line.free = () => {
    clearTimeout(line.timer);
    line.waiting = false;
    line.send();
  };
  window.addEventListener("psvd:answered", line.free);
  return (root.line = line);
}

function build(root, name) {
  const row = root.querySelector("template").content.firstElementChild.cloneNode(true);
  row.dataset.name = name;
  root.append(row);
  return row;
}

function update(row, slider, line) {
  const [typed, range] = row.querySelectorAll("input");
  const { stops, low, high } = slider; // with stops, the range input counts them
  const nearest = (value) => stops.findLastIndex((stop, i) => i === 0 || value * value >= stop * stops[i - 1]);
  const show = (value) => {
    row.value = value;
    range.value = stops ? nearest(value) : value;
    range.ariaValueText = String(value);
    range.style.setProperty("--filled", `${(100 * (range.value - range.min)) / (range.max - range.min || 1)}%`);
    if (!typed.editing) typed.value = value;
  };
  const move = (value) => {
    typed.editing = false;
    show(value);
    line.changes[slider.name] = value;
    line.unsent = true;
    line.send();
  };

  row.querySelector("b").textContent = slider.symbol;
  row.querySelector("span").textContent = slider.label;
  row.querySelector("small").textContent = slider.help;
  range.ariaLabel = `${slider.symbol} ${slider.label}`.trim();
  range.ariaDescription = slider.help;
  typed.ariaLabel = `Type a value for ${slider.symbol || slider.label}`;
  Object.assign(range, stops ? { min: 0, max: stops.length - 1, step: 1 } : { min: low, max: high, step: slider.step });
  typed.disabled = range.disabled = slider.disabled;
  range.oninput = () => move(stops ? stops[range.value] : Number(range.value));
  typed.oninput = () => (typed.editing = true);
  typed.onchange = () => {
    const value = Number(typed.value.trim().replace(",", ".").replace("−", "-") || NaN);
    const allowed = Math.min(high, Math.max(low, slider.whole ? Math.round(value) : value));
    move(Number.isNaN(value) ? row.value : allowed);
  };
  show(line.changes[slider.name] ?? slider.value);
}

export default function ({ parentElement, data, setStateValue }) {
  const root = parentElement.querySelector(".psvd-sliders");
  const line = root.line ?? connect(root);
  line.report = setStateValue;
  // Until the server has seen the latest report, the hand on the slider is right and the server is behind.
  if (data.seen === line.id && !line.unsent) line.changes = {};

  const names = data.sliders.map((slider) => slider.name);
  for (const row of root.querySelectorAll(".slider")) if (!names.includes(row.dataset.name)) row.remove();
  for (const slider of data.sliders) {
    update(root.querySelector(`[data-name="${slider.name}"]`) ?? build(root, slider.name), slider, line);
  }
  return () => {
    window.removeEventListener("psvd:answered", line.free);
    root.line = undefined;
  };
}
