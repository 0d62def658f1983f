// The export dialog's preview and its buttons. The preview is the very SVG that gets saved.

import { moveNamesApart } from "./labels.js";
import { hasWebGL } from "./plot.js";

const MM_PER_INCH = 25.4;
const CSS_DPI = 96;
const MOST_VECTOR_POINTS = { preview: 3000, file: 20000 }; // more are drawn by WebGL, and embedded as pixels
const SVG_DPI = 300; // of those pixels

export default function ({ parentElement, data }) {
  const root = parentElement.querySelector(".psvd-export");
  const [image, status] = [root.querySelector("img"), root.querySelector("[role=status]")];
  const report = (error) =>
    (status.textContent = `This browser could not draw the figure (${error.message ?? error}).`);

  root.wanted = data.figure;
  root.queue = (root.queue ?? Promise.resolve())
    .then(async () => {
      if (root.wanted !== data.figure || root.shown === data.figure) return;
      const { svg, unnamed } = await drawn(data, MOST_VECTOR_POINTS.preview, 2 * CSS_DPI);
      image.src = asDataUrl(svg);
      image.alt = `Preview. ${data.finding}`;
      status.textContent = unnamed
        ? `No room for ${unnamed} of the names: make the figure larger, or the font smaller.`
        : "";
      root.shown = data.figure;
    })
    .catch(report);

  for (const button of root.querySelectorAll("button")) {
    const dpi = Number(button.dataset.dpi);
    if (dpi) button.title = `${pixels(data.width, dpi)} × ${pixels(data.height, dpi)} pixels`;
    button.onclick = async () => {
      button.disabled = true;
      await saveFile(data, dpi).catch(report);
      button.disabled = false;
    };
  }
}

function pixels(millimetres, dpi) {
  return Math.round((millimetres / MM_PER_INCH) * dpi);
}

function asDataUrl(svg) {
  return `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
}

// Draw the figure off screen, move its names apart, and return it as SVG whose size is in millimetres.
async function drawn({ figure, width, height }, mostVectorPoints, dpi) {
  const { data, layout } = JSON.parse(figure);
  const count = ({ x }) => x?.length ?? (x ? (x.bdata.length * 3) / 4 / Number(x.dtype[1]) : 0);
  const large = data.filter(({ type }) => type === "scattergl");
  const points = large.reduce((sum, trace) => sum + count(trace), 0);
  if (points <= mostVectorPoints || !hasWebGL()) large.forEach((trace) => (trace.type = "scatter"));

  const plot = Object.assign(document.createElement("div"), { className: "psvd-off-screen" });
  document.body.append(plot);
  try {
    await window.Plotly.newPlot(plot, data, layout, { staticPlot: true, plotGlPixelRatio: dpi / CSS_DPI });
    const unnamed = moveNamesApart(plot);
    const svg = new DOMParser().parseFromString(
      window.Plotly.Snapshot.toSVG(plot),
      "image/svg+xml",
    ).documentElement;
    svg.querySelectorAll(".textpoint[visibility=hidden]").forEach((name) => name.remove());
    svg.setAttribute("viewBox", `0 0 ${layout.width} ${layout.height}`);
    svg.setAttribute("preserveAspectRatio", "none"); // the size in pixels was rounded
    svg.setAttribute("width", `${width}mm`);
    svg.setAttribute("height", `${height}mm`);
    return { svg: new XMLSerializer().serializeToString(svg), unnamed };
  } finally {
    window.Plotly.purge(plot);
    plot.remove();
  }
}

// With no dpi, save an SVG.
async function saveFile(data, dpi) {
  const { svg } = await drawn(data, MOST_VECTOR_POINTS.file, dpi || SVG_DPI);
  const file = dpi ? await asPng(svg, data, dpi) : new Blob([svg], { type: "image/svg+xml" });
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file) });
  link.download = `${data.name}.${dpi ? "png" : "svg"}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

async function asPng(svg, { width, height }, dpi) {
  const image = Object.assign(new Image(), { src: asDataUrl(svg) });
  await image.decode();
  const canvas = Object.assign(document.createElement("canvas"), {
    width: pixels(width, dpi),
    height: pixels(height, dpi),
  });
  const context = canvas.getContext("2d", { alpha: false });
  if (context) {
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
  }
  const png = context && (await new Promise((resolve) => canvas.toBlob(resolve, "image/png")));
  if (!png) throw new Error("it is too large at this dpi; choose a smaller size, or SVG");
  return withResolution(new Uint8Array(await png.arrayBuffer()), dpi);
}

// A canvas cannot state its dpi. So put a pHYs chunk after the PNG's header, in place of any that is there.
// A chunk is its data's length, its type, its data, and a checksum of the last two (PNG specification, 5.3).
function withResolution(png, dpi) {
  const view = new DataView(png.buffer);
  const SIGNATURE = 8;
  const chunks = [];
  for (let start = SIGNATURE; start < png.length;) {
    const end = start + 12 + view.getUint32(start);
    if (String.fromCharCode(...png.subarray(start + 4, start + 8)) !== "pHYs")
      chunks.push(png.subarray(start, end));
    start = end;
  }
  const chunk = new Uint8Array(21);
  const fields = new DataView(chunk.buffer);
  const perMetre = Math.round((dpi / MM_PER_INCH) * 1000);
  fields.setUint32(0, 9);
  chunk.set(new TextEncoder().encode("pHYs"), 4);
  fields.setUint32(8, perMetre);
  fields.setUint32(12, perMetre);
  fields.setUint8(16, 1); // the unit is the metre
  fields.setUint32(17, crc32(chunk.subarray(4, 17)));
  return new Blob([png.subarray(0, SIGNATURE), chunks[0], chunk, ...chunks.slice(1)], { type: "image/png" });
}

function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}
