// Lesson 6: a photo as a sum of layers. The matrix holds its colour channels side by side.

import { largestOf, unpackedRows } from "./card.js";
import { subscript, withDecimals } from "./numerals.js";
import { within } from "./plane.js";
import { staged } from "./stage.js";

const LAYERS_A_SECOND = (k) => 1.5 + k / 4;
const CHANNEL_COLOURS = ["#d6452c", "#2e9c6a", "#3f90da"];

function toByte(value) {
  if (value <= 0) return 0;
  return value >= 255 ? 255 : (value + 0.5) | 0;
}

// Add `weight` times the layer column·rowᵀ to a matrix that is stored row after row.
function addLayer(matrix, column, row, weight) {
  for (let i = 0, at = 0; i < column.length; i++) {
    const factor = weight * column[i];
    for (let c = 0; c < row.length; c++) matrix[at++] += factor * row[c];
  }
}

// Paint a matrix into a canvas of that size. `lineAt(y)` gives one row of the matrix.
function paint(canvas, width, height, channels, lineAt) {
  if (canvas.image?.width !== width || canvas.image.height !== height) {
    Object.assign(canvas, { width, height, image: new ImageData(width, height) });
  }
  const next = channels === 3 ? width : 0; // from one channel to the next
  const pixels = new Uint32Array(canvas.image.data.buffer); // red is the lowest byte, and opacity the highest
  for (let y = 0, at = 0; y < height; y++) {
    const line = lineAt(y);
    for (let x = 0; x < width; x++) {
      pixels[at++] =
        toByte(line[x]) | (toByte(line[x + next]) << 8) | (toByte(line[x + 2 * next]) << 16) | (255 << 24);
    }
  }
  canvas.getContext("2d", { alpha: false }).putImageData(canvas.image, 0, 0);
}

export class Layers {
  constructor({ columns, rows, channels }) {
    Object.assign(this, {
      columns: unpackedRows(columns),
      rows: unpackedRows(rows),
      channels,
      k: 0,
      source: columns.entries,
    });
    [this.width, this.height] = [rows.width / channels, columns.width];
    this.sum = new Float32Array(this.height * rows.width);
    this.canvases = [0, 1].map(() => document.createElement("canvas"));
  }

  // Only the layers between the last k and this one are added or taken away.
  show(k) {
    if (k === this.k) return;
    const { columns, rows, width, height, channels } = this;
    for (; this.k < k; this.k++) addLayer(this.sum, columns[this.k], rows[this.k], 1);
    for (; this.k > k; this.k--) addLayer(this.sum, columns[this.k - 1], rows[this.k - 1], -1);
    const size = width * channels;
    paint(this.canvases[0], width, height, channels, (y) => this.sum.subarray(y * size, (y + 1) * size));
  }

  // Paint layer k alone, with as many pixels across as the screen gives it.
  showAlone(k, pixelsAcross) {
    const { channels } = this;
    const [width, height] = [this.width, this.height].map((side) =>
      Math.ceil(side * within(pixelsAcross / this.width, 0.01, 1)),
    );
    const resampled = (vector, count) =>
      Float32Array.from({ length: count }, (_, i) => vector[Math.floor(((i + 0.5) * vector.length) / count)]);
    const [column, row] = [
      resampled(this.columns[k - 1], height),
      resampled(this.rows[k - 1], width * channels),
    ];
    // The first layer is a picture by itself. A later one is signed: zero is mid-grey, and the contrast is raised.
    const [zero, contrast] =
      k === 1 ? [0, 1] : [127.5, 127.5 / (largestOf([column]) * largestOf([row]) || 1)];
    const line = new Float32Array(row.length);
    paint(
      this.canvases[1],
      width,
      height,
      channels,
      (y) => (addLayer(line.fill(zero), [column[y]], row, contrast), line),
    );
  }
}

// The layer, with the column and the row whose product it is along its edges.
function drawLayer(sheet, box, layers, k) {
  const { colours } = sheet;
  const { width, height, channels } = layers;
  const margin = 0.09 * Math.max(width, height);
  const plane = sheet.plane([-3 * margin, width], [-1.4 * margin, height + 3.8 * margin], box);
  layers.showAlone(k, devicePixelRatio * (plane.toPixels([width, 0])[0] - plane.toPixels([0, 0])[0]));
  plane.picture(layers.canvases[1], [0, 0], [width, height]);
  const [column, row] = [layers.columns[k - 1], layers.rows[k - 1]];
  const [columnSize, rowSize] = [column, row].map((vector) => largestOf([vector]) || 1);
  const thinned = (points) => points.filter((_, i) => i % Math.ceil(points.length / 220) === 0);
  plane.line(thinned([...column].map((value, i) => [margin * (value / columnSize - 1.2), height - i])), {
    colour: colours.ink,
    width: 1.2,
  });
  for (let channel = 0; channel < channels; channel++) {
    const part = [...row.subarray(channel * width, (channel + 1) * width)];
    const colour = channels === 3 ? CHANNEL_COLOURS[channel] : colours.ink;
    plane.line(thinned(part.map((value, x) => [x, height + margin * (value / rowSize + 1.2)])), {
      colour,
      width: 1.2,
    });
  }
  plane.label([width / 2, height + 2.3 * margin], `the row v${subscript(k)}`, {
    shift: [0, -0.7],
    size: 0.9,
  });
  plane.label([-2.4 * margin, 0], `the column u${subscript(k)}`, {
    anchor: "start",
    shift: [0, 0.9],
    size: 0.9,
  });
  plane.label([width, 0], `layer ${k}`, { anchor: "end", shift: [0, 0.9], bold: true });
}

export default staged({
  draw(stage, sheet) {
    const { data } = stage;
    if (stage.layers?.source !== data.columns.entries) stage.layers = new Layers(data);
    const { layers } = stage;
    const count = layers.rows.length;
    const k = Math.min(stage.value("layers"), count);
    layers.show(k);

    const [left, right] = sheet.split(0.66);
    const { width, height } = layers;
    const plane = sheet.plane([0, width], [-0.1 * height, height], left);
    plane.picture(layers.canvases[0], [0, 0], [width, height]);
    plane.label([width / 2, 0], k === 1 ? "the first layer" : `the sum of ${k} layers`, {
      shift: [0, 0.9],
      bold: true,
    });
    drawLayer(sheet, right, layers, k);

    const play = () => {
      if (k === count) stage.move("layers", 1);
      stage.play("layers", count, LAYERS_A_SECOND);
    };
    const [share, stored] = [data.shares, data.stored].map((all) => `${withDecimals(100 * all[k - 1], 1)}%`);
    return {
      note: `That is ${share} of the sum of squares, in ${stored} of the numbers.${k > 1 ? " In a single layer, mid-grey is zero." : ""}`,
      buttons: [
        stage.playing ? { label: "Pause", act: () => stage.pause() } : { label: "Add layers", act: play },
      ],
    };
  },
});
