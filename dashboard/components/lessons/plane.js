// The lessons' sums, with no drawing. Each has a twin in psvd/teaching, which it names, and
// tests/browser/test_lesson_sums.py holds the two against each other.
// A vector is an array of numbers, and a matrix is an array of its rows.

const NEGLIGIBLE = 1e-12; // as a share of d₁, a difference that is only rounding

export const toRadians = (degrees) => (degrees * Math.PI) / 180;
export const toDegrees = (radians) => (radians * 180) / Math.PI;
export const within = (value, low, high) => Math.min(high, Math.max(low, value));
export const sumOf = (values) => values.reduce((sum, value) => sum + value, 0);
export const evenly = (low, high, count) =>
  Array.from({ length: count }, (_, i) => low + ((high - low) * i) / (count - 1));

export const dot = (a, b) => sumOf(a.map((entry, i) => entry * b[i]));
export const lengthOf = (a) => Math.hypot(...a);
export const scaled = (a, factor) => a.map((entry) => entry * factor);
export const plus = (a, b, factor = 1) => a.map((entry, i) => entry + factor * b[i]);
export const between = (a, b, share) => plus(a, plus(b, a, -1), share);
export const unit = (a) => scaled(a, 1 / lengthOf(a));
export const direction = (radians) => [Math.cos(radians), Math.sin(radians)];

export const times = (A, x) => A.map((row) => dot(row, x));
export const transposed = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const product = (A, B) => A.map((row) => times(transposed(B), row));
export const diagonal = ([a, b]) => [
  [a, 0],
  [0, b],
];
export const rotation = (radians) => transposed([direction(radians), direction(radians + Math.PI / 2)]);

// The angle of the line that keeps most of the rows' sum of squares, above −90° and up to 90°.
// In the plane, the top eigenvector of S = XᵀX has this closed form.
function bestAngle(rows) {
  const [[xx, xy], [, yy]] = product(transposed(rows), rows);
  const beyondRounding = (value) => (Math.abs(value) > NEGLIGIBLE * (xx + yy) ? value : 0);
  return Math.atan2(beyondRounding(2 * xy), beyondRounding(xx - yy)) / 2;
}

// Twin of plane.motion.
export function motion(A) {
  const angle = bestAngle(A);
  const image = times(A, direction(angle));
  const first = lengthOf(image);
  const area = A[0][0] * A[1][1] - A[0][1] * A[1][0];
  const second = Math.abs(area) > NEGLIGIBLE * first ** 2 ? Math.abs(area) / first : 0;
  return {
    first: -angle,
    stretches: [first, second],
    last: Math.atan2(image[1], image[0]),
    mirrors: second > 0 && area < 0,
  };
}

// Twin of plane.Motion.at.
export function motionAt({ first, stretches, last, mirrors }, moves) {
  const [turn, stretch, third] = [0, 1, 2].map((done) => within(moves - done, 0, 1));
  const [flip, finish] = mirrors ? [0, 1].map((done) => within(2 * third - done, 0, 1)) : [0, third];
  const [x, y] = between([1, 1], stretches, stretch);
  return [
    rotation(finish * last),
    diagonal([x, y * Math.cos(Math.PI * flip)]),
    rotation(turn * first),
  ].reduce(product);
}

// What psvd.prepare subtracts from each column, and then divides it by.
export function preparationOf(rows, preparation) {
  const columns = transposed(rows);
  const mean = columns.map((column) => (preparation === "raw" ? 0 : sumOf(column) / rows.length));
  const deviation = (column, j) =>
    lengthOf(column.map((value) => value - mean[j])) / Math.sqrt(rows.length - 1);
  const scale = columns.map((column, j) =>
    preparation === "standardised" && deviation(column, j) > NEGLIGIBLE ? deviation(column, j) : 1,
  );
  return { mean, scale };
}

// Twin of demonstrations.shadow.
export function shadow(rows, degrees, preparation) {
  const { mean, scale } = preparationOf(rows, preparation);
  const points = rows.map((row) => row.map((value, j) => (value - mean[j]) / scale[j]));
  const w = direction(toRadians(degrees));
  const feet = points.map((point) => scaled(w, dot(point, w)));
  const squares = (vectors) => sumOf(vectors.map((vector) => dot(vector, vector)));
  const along = squares(points) ? squares(feet) / squares(points) : 1;
  return { points, feet, along, bestDegrees: (toDegrees(bestAngle(points)) + 180) % 180 };
}

// Twin of plane.start_columns. Here and below, W is an array of its columns.
export function startColumns(degrees) {
  const top = Math.abs(degrees) === 90 ? 0 : Math.cos(toRadians(degrees));
  const second = Math.sin(toRadians(degrees));
  return [[top, second], scaled([second, -top], degrees >= 0 ? 1 : -1)];
}

// Gram–Schmidt before its scaling: column 2 loses its part along column 1.
export const squaredUp = ([first, ...others]) => [
  first,
  ...others.map((other) => plus(other, unit(first), -dot(other, unit(first)))),
];

// Twin of plane.half_steps.
export function halfSteps(gains, start, steps, orthogonalise = true) {
  const path = [start];
  for (let t = 0; t < steps; t++) {
    const multiplied = path.at(-1).map((column) => times(diagonal(gains), column));
    path.push(multiplied, (orthogonalise ? squaredUp(multiplied) : multiplied).map(unit));
  }
  return path;
}

// Twin of descent.loss, for one column w and S = diag(eigenvalues).
export const loss = (eigenvalues, w) => (sumOf(eigenvalues) - dot(w, times(diagonal(eigenvalues), w))) / 2;

// Twin of rates.log_gains, but to base 10.
export const logGain = (eigenvalue, eta, q) => Math.log10(1 + eta * eigenvalue ** q);

// Twin of deblurring.truncated_solution. U and V are arrays of their columns.
export function truncatedSolution({ U, s, V }, b, k) {
  return V.slice(0, k).reduce((x, v, j) => plus(x, v, dot(U[j], b) / s[j]), scaled(V[0], 0));
}
