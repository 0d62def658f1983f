// Add up the rank-one layers of a photo. It is `psvd.analysis.approximation.rebuild`, quick enough for a drag.

const KEPT_BYTES = 80e6;
const LEAST_GAP = 16;

// `bytes` has float32s: a base row (the mean), then a column for each layer, then a row for each layer.
// A row holds the colour channels side by side, and the sum is in pixel levels from 0 to 255.
export class Layers {
  constructor({ count, height, length }, bytes) {
    const numbers = new Float32Array(bytes.slice().buffer); // a copy, since floats must be aligned
    const part = (start, size) => (j) => numbers.subarray(start + j * size, start + (j + 1) * size);
    Object.assign(this, { count, height, length, base: numbers.subarray(0, length) });
    this.column = part(length, height);
    this.row = part(length + count * height, length);
    this.sum = new Float32Array(height * length);
    for (let i = 0; i < height; i++) this.sum.set(this.base, i * length);
    this.rank = 0; // of `sum`
    this.kept = [this.sum.slice()]; // the sums at ranks 0, gap, 2·gap …, so that no leap of the slider takes long
    this.gap = Math.max(LEAST_GAP, Math.ceil((count * this.sum.byteLength) / KEPT_BYTES));
  }

  // Keep one more sum, and say whether there was one to keep. Call it while the page is idle.
  prepare() {
    const rank = this.kept.length * this.gap;
    if (rank > this.count) return false;
    const next = this.kept.at(-1).slice();
    this.add(next, rank - this.gap, rank, 1);
    this.kept.push(next);
    return true;
  }

  // Return the copy of that rank, by adding layers to the nearest sum at hand or taking them away.
  upTo(rank) {
    const nearest = Math.min(Math.round(rank / this.gap), this.kept.length - 1);
    if (Math.abs(rank - nearest * this.gap) < Math.abs(rank - this.rank)) {
      this.sum.set(this.kept[nearest]);
      this.rank = nearest * this.gap;
    }
    this.add(this.sum, Math.min(rank, this.rank), Math.max(rank, this.rank), rank > this.rank ? 1 : -1);
    this.rank = rank;
    return this.sum;
  }

  // Four layers go into each pass, because a pass costs more than its multiplications.
  add(sum, first, end, sign) {
    for (let j = first; j < end; j += 4) {
      const four = [j, j + 1, j + 2, j + 3].map((k) => Math.min(k, end - 1));
      const rows = four.map(this.row);
      const columns = four.map(this.column);
      for (let i = 0; i < this.height; i++) {
        const weights = columns.map((column, k) => (j + k < end ? sign * column[i] : 0));
        addFour(sum.subarray(i * this.length, (i + 1) * this.length), rows, weights);
      }
    }
  }

  // Return layer j alone, with zero at mid-grey and its contrast stretched.
  alone(j) {
    const [column, row] = [this.column(j), this.row(j)];
    const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const gain = 127.5 / (largest(column) * largest(row) || 1);
    const layer = (this.spare ??= new Float32Array(this.sum.length));
    column.forEach((weight, i) => {
      for (let x = 0; x < row.length; x++) layer[i * row.length + x] = 127.5 + gain * weight * row[x];
    });
    return layer;
  }
}

function addFour(target, [a, b, c, d], weights) {
  const p = +weights[0],
    q = +weights[1],
    r = +weights[2],
    s = +weights[3];
  for (let x = 0; x < target.length; x++) target[x] += p * a[x] + q * b[x] + r * c[x] + s * d[x];
}

// Fold the channels of `values` into the picture's pixels. With `original`, draw what they lose of it instead.
export function toPixels(picture, values, original, gain) {
  const { data, width, height } = picture;
  const length = values.length / height;
  const next = length === width ? 0 : width; // from one channel to the next; a grey photo has only one
  for (let i = 0; i < height; i++) {
    for (let c = 0; c < 3; c++) {
      const row = values.subarray(i * length + c * next, i * length + c * next + width);
      if (original) foldLoss(data, 4 * i * width + c, row, original, gain);
      else fold(data, 4 * i * width + c, row);
    }
  }
  return picture;
}

// Adding a half and cutting off the fraction is far quicker than the rounding of a clamped array.
function fold(data, start, row) {
  for (let x = 0; x < row.length; x++) data[start + 4 * x] = (row[x] + 0.5) | 0;
}

function foldLoss(data, start, row, original, gain) {
  for (let x = 0; x < row.length; x++)
    data[start + 4 * x] = (128 + gain * (original[start + 4 * x] - row[x])) | 0;
}
