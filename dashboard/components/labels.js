// Move the names in a plot apart, at the size and zoom that it really has.
//
// Each name tries the places around its point, in ever wider rings, and takes the cheapest that is free.
// psvd/plot/labels.py does the same for a figure of a fixed size, and explains the constants.
// All lengths are in pixels, with y downwards.

const NAMES = {
  directions: 16,
  rings: [0, 0.9, 1.8, 3, 4.5, 6.5, 9],
  rounds: 3,
  coveringAPoint: 6,
  crossingALine: 1.5,
  besideAnotherPoint: 1.3,
  lineOverAPoint: 3,
  beside: 5,
  facingInwards: 1,
  facingDown: 0.1,
  crowded: 0.16, // on a page, names shrink if they would cover more than this share of the plot,
  smallest: 0.75, // but to no less than this share of their size
  alongALine: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9],
};

// Called after each drawing of a chart. Plotly draws again by itself on a zoom or a change of size.
export function keepLabelsApart(plot) {
  if (!plot.on) return; // the chart has been taken off the page meanwhile
  plot.moveNames ??= () => moveNamesApart(plot, { mayShrink: true });
  plot.removeListener("plotly_afterplot", plot.moveNames);
  plot.on("plotly_afterplot", plot.moveNames);
  plot.moveNames();
}

// Return how many names found no room. Those are hidden; pointing at a row still tells its name.
export function moveNamesApart(plot, { mayShrink = false } = {}) {
  const traces = [...plot.querySelectorAll(".scatterlayer .trace")].filter(
    (node) => node.__data__[0].trace.meta?.names,
  );
  if (!traces.length) return 0;
  const { xaxis, yaxis } = plot._fullLayout;
  const inPixels = ({ x, y }) => ({ x: xaxis.c2p(x), y: yaxis.c2p(y) });
  const room = { x: xaxis._length, y: yaxis._length };
  const names = traces.flatMap((node) => {
    const { meta, textfont } = node.__data__[0].trace;
    const origin = meta.names === "arrows" ? inPixels({ x: 0, y: 0 }) : null;
    const texts = [...node.querySelectorAll(".textpoint > text")];
    return texts.map((text) => ({
      text,
      origin,
      size: textfont.size,
      anchor: inPixels(text.parentNode.__data__),
    }));
  });
  const inView = names.filter(
    ({ anchor }) => anchor.x >= 0 && anchor.x <= room.x && anchor.y >= 0 && anchor.y <= room.y,
  );
  measureNames(inView, 1);
  const covered = inView.reduce((sum, { half }) => sum + 4 * half.x * half.y, 0) / (room.x * room.y);
  if (mayShrink && covered > NAMES.crowded)
    measureNames(inView, Math.max(Math.sqrt(NAMES.crowded / covered), NAMES.smallest));
  const points = [...plot.querySelectorAll(".scatterlayer .point")].map((node) => inPixels(node.__data__));
  const radius = (plot._fullData.find(({ mode }) => mode === "markers")?.marker.size ?? 6) / 2 + 1;
  placeNames(inView, points, radius, room, legendBoxes(plot));
  for (const name of names) showName(name, radius);
  return inView.filter(({ centre }) => !centre).length;
}

// A legend may lie over the plot. It is kept clear like a name that has been placed.
function legendBoxes(plot) {
  const { xaxis, yaxis } = plot._fullLayout;
  const whole = plot.querySelector(".main-svg").getBoundingClientRect();
  return [...plot.querySelectorAll(".legend .bg")].map((node) => {
    const { x, y, width, height } = node.getBoundingClientRect();
    const centre = {
      x: x - whole.x - xaxis._offset + width / 2,
      y: y - whole.y - yaxis._offset + height / 2,
    };
    return { centre, half: { x: width / 2, y: height / 2 } };
  });
}

// All sizes are set before any is read, so that the browser lays the page out only once.
function measureNames(names, factor) {
  for (const { text, size } of names) text.style.fontSize = `${size * factor}px`;
  for (const name of names) {
    name.box = name.text.getBBox();
    name.half = { x: name.box.width / 2 + 1.5, y: name.box.height / 2 + 0.25 };
  }
}

// Give each name a `centre`, and a `lineEnd` if it lies so far off that a line must tie it to its point.
function placeNames(names, points, radius, room, fixed) {
  const usualWidth = names.reduce((sum, { half }) => sum + 2 * half.x, 0) / names.length;
  for (const name of names) {
    const isNear = ({ anchor }) =>
      Math.hypot(anchor.x - name.anchor.x, anchor.y - name.anchor.y) < usualWidth;
    name.neighbours = names.filter(isNear).length;
  }
  names.sort((one, other) => other.neighbours - one.neighbours); // the most crowded choose first
  const shafts = names.flatMap(({ origin, anchor }) => (origin ? probes(origin, anchor) : []));
  for (let round = 0; round < NAMES.rounds; round++) {
    for (const name of names) {
      name.centre = name.lineEnd = null;
      const placed = [...fixed, ...names.filter(({ centre }) => centre)];
      const lines = [
        ...shafts,
        ...placed.flatMap(({ anchor, lineEnd }) => (lineEnd ? probes(anchor, lineEnd) : [])),
      ];
      Object.assign(name, cheapestPlace(name, placed, points, lines, radius, room));
    }
  }
}

function cheapestPlace({ anchor, half, origin }, placed, points, lines, radius, room) {
  const others = points.filter((point) => !isWithin(point, anchor, 1, 1));
  let best = { cost: Infinity };
  for (const gap of NAMES.rings) {
    for (let k = 0; k < NAMES.directions && gap < best.cost; k++) {
      const angle = (2 * Math.PI * k) / NAMES.directions;
      const towards = { x: Math.cos(angle), y: -Math.sin(angle) };
      const distance = radius + gap * 2 * half.y;
      const end = { x: anchor.x + towards.x * distance, y: anchor.y + towards.y * distance };
      const toEdge = Math.max(Math.abs(towards.x), Math.abs(towards.y));
      const centre = { x: end.x + (towards.x / toEdge) * half.x, y: end.y + (towards.y / toEdge) * half.y };
      const isInside =
        centre.x >= half.x &&
        centre.x <= room.x - half.x &&
        centre.y >= half.y &&
        centre.y <= room.y - half.y;
      const touches = (other) => isWithin(centre, other.centre, half.x + other.half.x, half.y + other.half.y);
      if (!isInside || placed.some(touches)) continue;

      const covered = points.filter((point) =>
        isWithin(centre, point, half.x + radius - 1.5, half.y + radius - 1.5),
      );
      const isBeside = (point) =>
        isWithin(centre, point, half.x + radius + NAMES.beside, half.y + radius + NAMES.beside);
      const crossing = lines.filter((probe) => isWithin(centre, probe, half.x, half.y));
      const isInAName = (probe) =>
        placed.some((other) => isWithin(probe, other.centre, other.half.x, other.half.y));
      const isOverAPoint = (probe) => others.some((point) => isWithin(probe, point, radius, radius));
      const ownLine = probes({ x: anchor.x + towards.x * radius, y: anchor.y + towards.y * radius }, end);
      const crossed = ownLine.filter(isInAName);
      const cost =
        gap +
        preference(towards, origin, anchor) +
        NAMES.coveringAPoint * covered.length +
        NAMES.besideAnotherPoint * others.some(isBeside) +
        NAMES.lineOverAPoint * ownLine.some(isOverAPoint) +
        NAMES.crossingALine * (crossing.length + crossed.length);
      if (cost < best.cost) best = { cost, centre, lineEnd: gap ? end : null };
    }
  }
  return best;
}

function isWithin(one, other, across, down) {
  return Math.abs(one.x - other.x) < across && Math.abs(one.y - other.y) < down;
}

function probes(start, end) {
  return NAMES.alongALine.map((share) => ({
    x: start.x + share * (end.x - start.x),
    y: start.y + share * (end.y - start.y),
  }));
}

function preference(towards, origin, anchor) {
  const arrow = origin && { x: anchor.x - origin.x, y: anchor.y - origin.y };
  const length = arrow && Math.hypot(arrow.x, arrow.y);
  if (length) return NAMES.facingInwards * (1 - (towards.x * arrow.x + towards.y * arrow.y) / length);
  return NAMES.facingDown * (1 + towards.y);
}

function showName({ text, box, anchor, centre, lineEnd }, radius) {
  const group = text.parentNode;
  group.querySelector("line")?.remove();
  group.setAttribute("visibility", centre ? "visible" : "hidden");
  if (!centre) return;
  const shift = { x: centre.x - box.x - box.width / 2, y: centre.y - box.y - box.height / 2 };
  group.setAttribute("transform", `translate(${shift.x.toFixed(1)},${shift.y.toFixed(1)})`);
  if (!lineEnd) return;
  const clear = radius / Math.hypot(lineEnd.x - anchor.x, lineEnd.y - anchor.y); // the line starts outside the marker
  const line = document.createElementNS("http://www.w3.org/2000/svg", "line");
  const attributes = {
    x1: anchor.x + clear * (lineEnd.x - anchor.x) - shift.x,
    y1: anchor.y + clear * (lineEnd.y - anchor.y) - shift.y,
    x2: lineEnd.x - shift.x,
    y2: lineEnd.y - shift.y,
    stroke: text.style.fill,
    "stroke-width": 0.6,
    "stroke-opacity": 0.6,
  };
  for (const [name, value] of Object.entries(attributes)) line.setAttribute(name, value);
  group.append(line);
}
