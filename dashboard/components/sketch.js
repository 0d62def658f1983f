// Draw traces on a canvas over a Plotly chart, on its axes. Plotly takes 15 to 40 ms for a chart, and this under 1.
// Each trace brings its own style from psvd/plot, and hides the chart's trace that has the same uid.

const ARRAYS = { f8: Float64Array, f4: Float32Array, i4: Int32Array, i1: Int8Array };
const DASHES = { solid: [], dot: [1, 1], dash: [3, 3] }; // in line widths

// A reviver for JSON.parse, for arrays in Plotly's binary form.
export function unpack(key, value) {
  if (!value?.bdata) return value;
  const text = atob(value.bdata);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return Object.assign(new ARRAYS[value.dtype](bytes.buffer), { shape: value.shape?.split(",").map(Number) });
}

// Add each of the trace's `moves`, times the value of its slider, to its y or to its grey pixels.
export function moved(trace, valueOf) {
  if (!trace.moves) return trace;
  const field = trace.grey ? "grey" : "y";
  const sum = Float64Array.from(trace[field]);
  for (const [slider, direction] of Object.entries(trace.moves)) {
    const amount = valueOf(slider);
    for (let i = 0; i < sum.length; i++) sum[i] += amount * direction[i];
  }
  return { ...trace, [field]: Object.assign(sum, { shape: trace[field].shape }) };
}

function sketchScatter(context, trace, toX, toY) {
  const points = Array.from(trace.y, (y, i) => [toX(trace.x[i]), toY(y)]);
  const colour = trace.marker?.color ?? trace.line.color;
  if (trace.mode.includes("lines")) {
    const { color, width, dash } = trace.line;
    Object.assign(context, { strokeStyle: color, lineWidth: width, lineJoin: "round" });
    context.setLineDash((DASHES[dash] ?? DASHES.dash).map((length) => length * Math.max(width, 3)));
    context.beginPath();
    // As in Plotly, a missing value breaks the line.
    points.forEach(([x, y], i) =>
      i && isFinite(points[i - 1][1]) ? context.lineTo(x, y) : context.moveTo(x, y),
    );
    context.stroke();
  }
  if (trace.mode.includes("markers")) {
    Object.assign(context, { fillStyle: colour, strokeStyle: colour, lineWidth: 1 });
    context.setLineDash([]);
    context.beginPath();
    const radius = trace.marker.size / 2;
    for (const [x, y] of points) {
      context.moveTo(x + radius, y);
      context.arc(x, y, radius, 0, 2 * Math.PI);
    }
    if (trace.marker.symbol?.endsWith("open")) context.stroke();
    else context.fill();
  }
}

// Pixel (i, j) is centred on x = x0 + j, y = y0 + i, as in Plotly's images and heat maps.
// `width` and `height` stretch the picture over that many units.
function sketchPixels(
  context,
  picture,
  { x0 = 0, y0 = 0, width = picture.width, height = picture.height },
  toX,
  toY,
) {
  const [left, top] = [toX(x0 - 0.5), toY(y0 - 0.5)];
  const [across, down] = [toX(x0 + width - 0.5) - left, toY(y0 + height - 0.5) - top];
  context.imageSmoothingEnabled = across < picture.width;
  context.drawImage(picture, left, top, across, down);
}

// `colourOf` gives the red, green and blue of a value.
function paint(values, colourOf) {
  const [height, width] = values.shape;
  const pixels = new ImageData(width, height);
  pixels.data.fill(255);
  values.forEach((value, i) => pixels.data.set(colourOf(value), 4 * i));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

// The stops of the colour scale must be evenly spaced.
function heatPicture(trace, { colorscale, cmin, cmax }) {
  const { z, zmin = cmin, zmax = cmax } = trace;
  const stops = colorscale.map(([, hex]) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return paint(z, (value) => {
    const along = Math.min(1, Math.max(0, (value - zmin) / (zmax - zmin))) * (stops.length - 1);
    const below = Math.min(Math.floor(along), stops.length - 2);
    return stops[below].map((level, c) => level + (along - below) * (stops[below + 1][c] - level));
  });
}

export class Sketch {
  constructor(plot) {
    this.plot = plot;
    this.undo = []; // functions that take back what was done to Plotly's own drawing
  }

  // `labels` are new words for the chart's tick labels and annotations, by the CSS selector of their <text>.
  draw(traces, labels = {}) {
    const layout = this.plot._fullLayout;
    const context = this.blank(layout.width, layout.height);
    for (const trace of traces) {
      const x = layout[`xaxis${trace.xaxis?.slice(1) ?? ""}`];
      const y = layout[`yaxis${trace.yaxis?.slice(1) ?? ""}`];
      if (!x || !y) continue;
      const [toX, toY] = [x, y].map((axis) => (value) => axis._offset + axis.c2p(value));
      context.save();
      context.beginPath();
      context.rect(x._offset, y._offset, x._length, y._length);
      context.clip();
      context.globalAlpha = trace.opacity ?? 1;
      if (trace.type === "heatmap") trace.picture ??= heatPicture(trace, layout.coloraxis);
      const picture = trace.grey ? paint(trace.grey, (level) => [level, level, level]) : trace.picture;
      if (picture) sketchPixels(context, picture, trace, toX, toY);
      else sketchScatter(context, trace, toX, toY);
      context.restore();
    }
    this.restore();
    this.hide(traces);
    this.relabel(labels);
  }

  blank(width, height) {
    this.canvas ??= this.plot.appendChild(
      Object.assign(document.createElement("canvas"), { className: "sketch" }),
    );
    const size = {
      width: Math.round(width * devicePixelRatio),
      height: Math.round(height * devicePixelRatio),
    };
    if (this.canvas.width !== size.width || this.canvas.height !== size.height)
      Object.assign(this.canvas, size);
    const context = this.canvas.getContext("2d");
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    context.clearRect(0, 0, width, height);
    return context;
  }

  // A uid such as "column-3" is one of the family "column", which is hidden as a whole.
  hide(traces) {
    const families = new Set(traces.filter(({ uid }) => uid).map(({ uid }) => uid.split("-")[0]));
    for (const node of this.plot.querySelectorAll(".scatterlayer .trace, .barlayer .trace")) {
      if (!families.has(node.__data__[0].trace.uid.split("-")[0])) continue;
      node.style.visibility = "hidden";
      this.undo.push(() => (node.style.visibility = ""));
    }
  }

  relabel(labels) {
    for (const [selector, words] of Object.entries(labels)) {
      this.plot.querySelectorAll(selector).forEach((node, i) => {
        const before = [...node.childNodes];
        if (words[i] === undefined || words[i] === node.textContent) return;
        node.replaceChildren(words[i]);
        this.undo.push(() => node.replaceChildren(...before));
      });
    }
  }

  restore() {
    for (const undo of this.undo.splice(0)) undo();
  }

  clear() {
    this.restore();
    this.canvas?.remove();
    this.canvas = undefined;
  }
}
