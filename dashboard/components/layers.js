// Add up the rank-one layers of a photo. It is `psvd.analysis.approximation.rebuild`, quick enough for a drag.

// `bytes` has float32s: a base row (the mean), then a column for each layer, then a row for each layer.
// A row holds the colour channels side by side, and the sum is in pixel levels from 0 to 255.
class Layers {
  constructor({ count, height, length }, bytes) {
    const numbers = new Float32Array(bytes.slice().buffer); // a copy, since floats must be aligned
    const part = (start, size) => (j) => numbers.subarray(start + j * size, start + (j + 1) * size);
    Object.assign(this, { count, height, length, base: numbers.subarray(0, length) });
    this.column = part(length, height);
    this.row = part(length + count * height, length);
    this.sum = new Float32Array(height * length);
    this.rank = Infinity; // of `sum`, which is not begun
  }

  // Return the copy of that rank. It is reached from the last one, or from nothing if that is nearer.
  upTo(rank) {
    if (rank < this.rank - rank) {
      for (let i = 0; i < this.height; i++) this.sum.set(this.base, i * this.length);
      this.rank = 0;
    }
    this.add(Math.min(rank, this.rank), Math.max(rank, this.rank), rank > this.rank ? 1 : -1);
    this.rank = rank;
    return this.sum;
  }

  // Four layers go into each pass, because a pass costs more than its multiplications.
  add(first, end, sign) {
    const { sum, height, length } = this;
    for (let j = first; j < end; j += 4) {
      const four = [j, j + 1, j + 2, j + 3].map((k) => Math.min(k, end - 1));
      const [a, b, c, d] = four.map(this.row);
      const columns = four.map(this.column);
      for (let i = 0; i < height; i++) {
        const [p, q, r, s] = columns.map((column, k) => (j + k < end ? sign * column[i] : 0));
        const offset = i * length;
        for (let x = 0; x < length; x++) sum[offset + x] += p * a[x] + q * b[x] + r * c[x] + s * d[x];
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

// Fold the channels of `values` into the picture's pixels. With `original`, draw what they lose of it instead.
function toPixels(picture, values, original, gain) {
  const { data, width, height } = picture;
  const length = values.length / height;
  const next = length === width ? 0 : width; // from one channel to the next; a grey photo has only one
  for (let i = 0, at = 0; i < height; i++) {
    for (let from = i * length, end = from + width; from < end; from++, at += 4) {
      for (let c = 0; c < 3; c++) {
        const value = values[from + c * next];
        data[at + c] = original ? 127.5 + gain * (original[at + c] - value) : value;
      }
      data[at + 3] = 255;
    }
  }
  return picture;
}
