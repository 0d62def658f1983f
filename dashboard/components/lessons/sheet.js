// Draws one frame as SVG text. A sheet is measured in pixels, and each of its panels in the data's units.
// Only numbers and psvd's own words come through here, so nothing is escaped.

import { lengthOf, plus, sumOf, unit, within } from "./plane.js";

const pixelText = (points) =>
  points.map((point) => point.map((value) => within(value, -1e4, 1e4).toFixed(1))).join(" ");

export class Sheet {
  // `em` is the size of the page's type, by which lines and labels grow in presentation mode.
  constructor(width, height, em, colours) {
    Object.assign(this, { width, height, em, colours, panels: [], labels: [], handles: [], pictures: [] });
  }

  // Two boxes [left, top, width, height]: side by side, or on a narrow sheet one above the other.
  split(share) {
    const { width, height } = this;
    if (width >= height)
      return [
        [0, 0, share * width, height],
        [share * width, 0, (1 - share) * width, height],
      ];
    return [
      [0, 0, width, height / 2],
      [0, height / 2, width, height / 2],
    ];
  }

  // A panel with one scale on both axes, which shows at least the two ranges.
  plane(xRange, yRange, box = [0, 0, this.width, this.height]) {
    const pixelsPerUnit = Math.min(box[2] / (xRange[1] - xRange[0]), box[3] / (yRange[1] - yRange[0]));
    const widened = ([low, high], pixels) =>
      [-1, 1].map((side) => (low + high + (side * pixels) / pixelsPerUnit) / 2);
    return new Panel(this, box, widened(xRange, box[2]), widened(yRange, box[3]));
  }

  // A panel with a title and labelled axes. Each axis is { title, range, ticks: [[value, label], …] }.
  chart([left, top, width, height], title, x, y) {
    const { em, colours } = this;
    const panel = new Panel(
      this,
      [left + 3.1 * em, top + 2.2 * em, width - 4.1 * em, height - 5 * em],
      x.range,
      y.range,
    );
    const small = { size: 0.85, colour: colours.muted };
    for (const [value, label] of y.ticks) {
      panel.line(
        x.range.map((end) => [end, value]),
        { colour: colours.grid, width: 1 },
      );
      panel.label([x.range[0], value], label, { ...small, anchor: "end", shift: [-0.4, 0] });
    }
    for (const [value, label] of x.ticks)
      panel.label([value, y.range[0]], label, { ...small, shift: [0, 0.8] });
    panel.line(
      x.range.map((end) => [end, y.range[0]]),
      { colour: colours.muted, width: 1.5 },
    );
    panel.label([sumOf(x.range) / 2, y.range[0]], x.title, { size: 0.9, shift: [0, 2] });
    panel.label([x.range[0], y.range[1]], title, { anchor: "start", shift: [-2.6, -1.4], bold: true });
    return panel;
  }

  // The marks of each panel, which are cut to its box, and then the labels, which are not.
  layers() {
    const opening = (box) => {
      const [x, y, width, height] = box.map((side) => Math.max(side, 0));
      const place = `x="${x}" y="${y}" width="${width}" height="${height}" viewBox="${x} ${y} ${width} ${height}"`;
      return `<svg ${place} stroke-linecap="round" stroke-linejoin="round">`;
    };
    const whole = { box: [0, 0, this.width, this.height], marks: this.labels };
    return [...this.panels, whole].map(({ box, marks }) => ({ opening: opening(box), marks }));
  }

  svg() {
    return this.layers()
      .map(({ opening, marks }) => `${opening}${marks.join("")}</svg>`)
      .join("");
  }

  // Bring an <svg> up to date, and say whether that changed it. Marks that are as they were stay in place,
  // so that the browser paints only what has moved.
  showIn(picture) {
    const [before, layers] = [picture.layers, (picture.layers = this.layers())];
    const openings = (all) => String(all?.map(({ opening }) => opening));
    if (openings(before) !== openings(layers)) {
      picture.innerHTML = this.svg();
      return true;
    }
    return layers
      .map(({ marks }, i) => replaceChanged(picture.children[i], before[i].marks, marks))
      .includes(true);
  }
}

function replaceChanged(parent, before, marks) {
  const elements = [...parent.children];
  const changed = marks.slice(0, before.length).flatMap((mark, i) => (mark === before[i] ? [] : [i]));
  for (const i of changed) elements[i].outerHTML = marks[i];
  for (const element of elements.slice(marks.length)) element.remove();
  if (marks.length > before.length)
    parent.insertAdjacentHTML("beforeend", marks.slice(before.length).join(""));
  return changed.length > 0 || marks.length !== before.length;
}

class Panel {
  constructor(sheet, box, xRange, yRange) {
    Object.assign(this, { sheet, box, xRange, yRange, marks: [], thickness: sheet.em / 15 });
    sheet.panels.push(this);
  }

  toPixels([x, y]) {
    const [left, top, width, height] = this.box;
    const share = (value, [low, high]) => (value - low) / (high - low);
    return [left + width * share(x, this.xRange), top + height * (1 - share(y, this.yRange))];
  }

  // A pointer beyond the panel counts as on its edge.
  fromPixels([x, y]) {
    const [left, top, width, height] = this.box;
    const along = ([low, high], share) => low + (high - low) * within(share, 0, 1);
    return [along(this.xRange, (x - left) / width), along(this.yRange, 1 - (y - top) / height)];
  }

  // With a `fill`, the line is closed, and `tint` is the opacity of its inside.
  line(points, { colour, width = 2, dashed = false, opacity = 1, fill = "none", tint = 1 }) {
    const dashes = dashed ? `stroke-dasharray="${5 * this.thickness} ${5.5 * this.thickness}"` : "";
    this.marks.push(
      `<${fill === "none" ? "polyline" : "polygon"} points="${pixelText(points.map((point) => this.toPixels(point)))}" fill="${fill}"
      fill-opacity="${tint}" stroke="${colour}" stroke-width="${width * this.thickness}" stroke-opacity="${opacity}" ${dashes}/>`,
    );
  }

  arrow(from, to, { colour, width = 4, opacity = 1 }) {
    const [tail, tip] = [from, to].map((point) => this.toPixels(point));
    const length = lengthOf(plus(tip, tail, -1));
    if (length < 1) return;
    const head = Math.min(length, (2.6 * width + 6) * this.thickness);
    const along = unit(plus(tip, tail, -1));
    const neck = plus(tip, along, -head);
    const barbs = [-0.42, 0.42].map((side) => plus(neck, [-along[1], along[0]], side * head));
    this.marks.push(
      `<g opacity="${opacity}"><polyline points="${pixelText([tail, neck])}" stroke="${colour}" stroke-width="${width * this.thickness}"/>
      <polygon points="${pixelText([tip, ...barbs])}" fill="${colour}"/></g>`,
    );
  }

  dot(point, { colour, size = 4, hollow = false, opacity = 1 }) {
    const [x, y] = this.toPixels(point);
    const paint = hollow
      ? `fill="none" stroke="${colour}" stroke-width="${2 * this.thickness}"`
      : `fill="${colour}"`;
    this.marks.push(
      `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${size * this.thickness}" ${paint} fill-opacity="${opacity}"/>`,
    );
  }

  // A canvas, between two opposite corners. It is laid over the sheet, since SVG would need it encoded.
  picture(canvas, [left, bottom], [right, top]) {
    const [[x, y], [x2, y2]] = [
      [left, top],
      [right, bottom],
    ].map((corner) => this.toPixels(corner));
    this.sheet.pictures.push({ canvas, x, y, width: x2 - x, height: y2 - y });
  }

  // Lines at every whole number, and the two axes through `origin`.
  grid(origin = [0, 0]) {
    const { grid, muted } = this.sheet.colours;
    const wholes = ([low, high]) =>
      Array.from({ length: Math.min(60, Math.ceil(high - low)) }, (_, i) => Math.ceil(low) + i);
    const upright = (x, colour) =>
      this.line(
        this.yRange.map((y) => [x, y]),
        { colour, width: 1 },
      );
    const level = (y, colour) =>
      this.line(
        this.xRange.map((x) => [x, y]),
        { colour, width: 1 },
      );
    for (const x of wholes(this.xRange)) upright(x, grid);
    for (const y of wholes(this.yRange)) level(y, grid);
    upright(origin[0], muted);
    level(origin[1], muted);
  }

  // `shift` is in ems, rightwards and downwards. A label is moved as far as it must be to stay on the sheet.
  label(
    point,
    words,
    { colour = this.sheet.colours.ink, size = 1, anchor = "middle", shift = [0, 0], bold = false } = {},
  ) {
    const { em, width, height, colours, labels } = this.sheet;
    const [x, y] = plus(this.toPixels(point), shift, em);
    const length = 0.5 * size * em * words.length; // an estimate, at half an em for each letter
    const before = length * { start: 0, middle: 0.5, end: 1 }[anchor];
    labels.push(
      `<text x="${within(x, before, width - length + before).toFixed(1)}" y="${within(y, 0.6 * em, height - 0.6 * em).toFixed(1)}" dy="0.35em"
      text-anchor="${anchor}" font-size="${size * em}" font-weight="${bold ? 600 : 400}" fill="${colour}" stroke="${colours.paper}"
      stroke-width="${0.22 * em}" paint-order="stroke">${words}</text>`,
    );
  }

  // A label just beyond the tip of an arrow from the origin.
  tipLabel(tip, words, colour, distance = 1.5) {
    const [x, y] = lengthOf(tip) ? unit(tip) : [1, 0];
    this.label(tip, words, {
      colour,
      bold: true,
      shift: [x * (distance + 0.2 * words.length), -y * distance],
    });
  }

  // Something to grab: { id, name, value, text, colour, drag(point), nudge([dx, dy]) }. handles.js has the rest.
  handle(point, handle) {
    const pixels = this.toPixels(point);
    const [left, top, width, height] = this.box;
    const place = [within(pixels[0], left, left + width), within(pixels[1], top, top + height)];
    this.sheet.handles.push({ ...handle, place, panel: this });
  }
}
