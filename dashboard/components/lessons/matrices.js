// Draws a matrix in its true shape: as a table of numbers while that fits, and beyond it as a heat map.

import { powerOfTen, withDecimals, withDigits } from "./numerals.js";
import { within } from "./plane.js";

const MOST_NUMBERS = 12; // rows or columns in a table of numbers
const CELL = { leastPixels: 38, mostEms: 5.6, tallness: 0.56 }; // a cell's width, and its height as a share of that
const GAP_EMS = 2.1; // beside each matrix, for its brackets and a sign
const SHORTEST_SIDE_EMS = 4;
const NARROW_EMS = 40;
const CUT_OPACITY = 0.18;
const CELL_TINT = 0.42; // the strongest colour behind a number

const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

// Every matrix gets the same length for the same number of rows or columns, so that the shapes can be compared.
export function layoutOf(card, [m, n], p) {
  const em = parseFloat(getComputedStyle(card).fontSize);
  const width = card.querySelector(".equation").clientWidth;
  const tallest = Math.max(9 * em, (innerHeight - (card.closest(".psvd-filling") ? 19 : 29) * em) / 2);
  const inOneLine = (width - 4 * GAP_EMS * em) / (2 * n + 2 * p);
  const least = CELL.leastPixels;
  const isSmall = Math.max(m, n) <= MOST_NUMBERS;
  // A small matrix keeps its numbers even if the factors must then go on a second line.
  const numbersFit = n <= MOST_NUMBERS && (inOneLine >= least || (isSmall && n * least <= width - em));
  if (numbersFit) {
    const cell = within(
      Math.min(inOneLine, isSmall ? Math.max(1.2 * least, tallest / m / CELL.tallness) : 4 * em),
      least,
      CELL.mostEms * em,
    );
    const row = CELL.tallness * cell;
    const down = (count) => (count <= MOST_NUMBERS ? count * row : Math.max(tallest, (p + 3) * row));
    return { numbersFit, across: (count) => count * cell, down, type: cell / 3.4 };
  }
  // Heat maps are to scale, but that a very short side is lengthened and a very tall matrix is cut to the height.
  // On a narrow screen X has a line of its own, so only one of the matrices in a line is n wide.
  const isNarrow = width < NARROW_EMS * em;
  const shortest = (isNarrow ? 0.5 : 1) * SHORTEST_SIDE_EMS * em;
  const room = width - (isNarrow ? 3 : 4) * GAP_EMS * em;
  const copiesOfN = isNarrow ? 1 : 2;
  const inLowerLine = isNarrow ? Infinity : room / (3 * n);
  const byWidth = Math.min(
    room / (copiesOfN * n + 2 * p),
    (room - 2 * shortest) / (copiesOfN * n),
    inLowerLine,
  );
  const byHeight = (m > n ? 0.8 : 1) * (tallest / Math.min(m, n));
  const side = (count) => Math.max(count * Math.min(byWidth, byHeight), shortest);
  return { numbersFit, across: side, down: (count) => Math.min(side(count), tallest), type: em };
}

// About four digits of the largest entry, and as many decimals for the others. A power of ten that all the
// entries share is taken out.
function formatFor(size) {
  const decade = size ? Math.floor(Math.log10(size)) : 0;
  const exponent = decade > 4 || decade < -2 ? decade : 0;
  const decimals = within(3 - (decade - exponent), 0, decade - exponent < -1 ? 4 : 3);
  const write = (value) => withDecimals(value / 10 ** exponent, decimals).replace(/\.0*$|(\.\d*?)0+$/, "$1");
  return { exponent, write };
}

// A singular value keeps its own digits, so that a small one is never shown as 0.
function singularValueText(value) {
  if (value && value < 0.001) return value.toExponential(0);
  return withDigits(value, value < 0.1 ? 2 : 4);
}

function tableIn(face, rows, columns, editable) {
  const kind = `table ${rows} ${columns} ${editable}`;
  if (face.dataset.kind !== kind) {
    const cell = (i, j) =>
      editable
        ? `<td><input aria-label="Row ${i + 1}, column ${j + 1} of X" spellcheck="false"></td>`
        : "<td></td>";
    const row = (i) => `<tr>${Array.from({ length: columns }, (_, j) => cell(i, j)).join("")}</tr>`;
    face.innerHTML = `<table>${Array.from({ length: rows }, (_, i) => row(i)).join("")}</table>`;
    face.dataset.kind = kind;
  }
  return face.firstChild;
}

function drawNumbers(face, { values, size, componentAt, isDiagonal }, colours, { k, j, entries, isBehind }) {
  const { exponent, write } = formatFor(size);
  const table = tableIn(face, values.length, values[0].length, Boolean(entries));
  values.forEach((row, i) =>
    row.forEach((value, c) => {
      const cell = table.rows[i].cells[c];
      const component = componentAt?.(i, c);
      const isOffDiagonal = isDiagonal && i !== c;
      const tint = (CELL_TINT * Math.abs(value)) / (size || 1);
      cell.className = `${component >= k || isOffDiagonal ? "cut" : ""} ${component === j && !isOffDiagonal ? "lit" : ""}`;
      cell.style.background =
        component >= k
          ? ""
          : `rgba(${channelsOf(value < 0 ? colours.negative : colours.positive)}, ${Math.min(tint, CELL_TINT)})`;
      cell.title = value.toPrecision(8);
      const text = isDiagonal ? singularValueText(value / 10 ** exponent) : write(value);
      const box = cell.firstElementChild;
      if (!box) cell.textContent = text;
      else if (!box.dataset.served || (!isBehind && box !== document.activeElement))
        box.value = box.dataset.served = entries[i][c];
    }),
  );
  return entries ? 0 : exponent;
}

function drawHeatMap(face, { name, values, size, componentAt, isDiagonal }, colours, { k, j, count }) {
  if (face.dataset.kind !== "heat map") face.innerHTML = `<canvas role="img"></canvas><i></i>`;
  face.dataset.kind = "heat map";
  const [canvas, frame] = face.children;
  const [height, width] = [values.length, values[0].length];
  Object.assign(canvas, { width, height }).setAttribute("aria-label", `${name}, as a heat map`);
  const image = new ImageData(width, height);
  const [negative, positive] = [colours.negative, colours.positive].map(channelsOf);
  const pixels = image.data;
  for (let i = 0, at = 0; i < height; i++) {
    for (let c = 0; c < width; c++) {
      const value = values[i][c];
      const colour = value < 0 ? negative : positive;
      const strength = Math.sqrt(Math.abs(value) / (size || 1)); // the root keeps small entries visible
      for (let channel = 0; channel < 3; channel++) pixels[at++] = colour[channel];
      pixels[at++] = 255 * strength * (componentAt?.(i, c) >= k ? CUT_OPACITY : 1);
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);

  // The frame round the component that is pointed at: a column of U, a row of Vᵀ, or one entry of D.
  frame.hidden = !componentAt;
  const inset = (isNarrowed) =>
    isNarrowed ? [j, count - j - 1].map((before) => `${(100 * before) / count}%`) : [0, 0];
  const [[top, bottom], [left, right]] = [componentAt?.(1, 0), componentAt?.(0, 1)].map((grows) =>
    inset(grows || isDiagonal),
  );
  Object.assign(frame.style, { top, bottom, left, right });
}

export function drawMatrix(figure, block, layout, colours, state) {
  const [rows, columns] = (figure.shape = block.shape);
  const face = figure.querySelector(".face");
  Object.assign(face.style, {
    width: `${layout.across(columns)}px`,
    height: `${layout.down(rows)}px`,
    fontSize: `${layout.type}px`,
  });
  const asNumbers = layout.numbersFit && rows <= MOST_NUMBERS;
  const exponent = (asNumbers ? drawNumbers : drawHeatMap)(face, block, colours, state);
  const size = `${rows.toLocaleString("en")} × ${columns.toLocaleString("en")}`;
  figure.querySelector("b").textContent = block.name;
  const remarks = [figure.closest(".equation") && size, exponent && `in units of ${powerOfTen(exponent)}`];
  figure.querySelector("small").textContent = remarks.filter(Boolean).join(", ");
}
