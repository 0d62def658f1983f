// X = U·D·Vᵀ side by side, and beneath it the copy of rank k, one layer, and what is left.
// The server has decomposed X. This only sums layers; matrices.js draws them.
//
// The data: X, U and Vt (of a large matrix, a sample of the rows and columns); s, and each value's share of the
// sum of squares in `shares`; the true `shape`; whether the components are `complete`; the `entries` of X as
// text, if they can be edited; the name of the rank's `slider`; and a `title`.

import { bus } from "../bus.js";
import { announceDrawing, coloursOf, largestOf, offerToFill, unpackedRows } from "./card.js";
import { drawMatrix, layoutOf } from "./matrices.js";
import { subscript, withDigits } from "./numerals.js";
import { sumOf, within } from "./plane.js";

// The sum of d_j·u_j·v_jᵀ for j from `first` up to `end`, counted from 0.
export function sumOfLayers({ U, s, Vt }, first, end) {
  return U.map((left) => {
    const row = new Float64Array(Vt[0].length);
    for (let j = first; j < end; j++) {
      const [weight, right] = [left[j] * s[j], Vt[j]];
      for (let column = 0; column < row.length; column++) row[column] += weight * right[column];
    }
    return row;
  });
}

// Each block's `values` are worked out only when it is redrawn, which is when its `dependsOn` has changed.
function blocksOf({ X, U, D, Vt, s, sizes, shape: [m, n] }, k, j) {
  const p = s.length;
  const [rank, mark] = [k, j + 1].map(subscript);
  const factor = { dependsOn: [k, j] };
  const likeX = { shape: [m, n], size: sizes.X };
  let copy;
  const copyOnce = () => (copy ??= sumOfLayers({ U, s, Vt }, 0, k));
  const lost = () => copyOnce().map((row, i) => row.map((value, c) => X[i][c] - value));
  return {
    X: { ...likeX, name: "X", values: () => X, dependsOn: [] },
    U: {
      ...factor,
      name: "U",
      values: () => U,
      shape: [m, p],
      size: sizes.U,
      componentAt: (row, column) => column,
    },
    D: {
      ...factor,
      name: "D",
      values: () => D,
      shape: [p, p],
      size: s[0],
      componentAt: Math.max,
      isDiagonal: true,
    },
    Vt: { ...factor, name: "Vᵀ", values: () => Vt, shape: [p, n], size: sizes.Vt, componentAt: (row) => row },
    copy: { ...likeX, name: `X${rank}, the copy of rank ${k}`, values: copyOnce, dependsOn: [k] },
    rest: { ...likeX, name: `X − X${rank}, what it loses`, values: lost, dependsOn: [k] },
    layer: {
      ...likeX,
      name: `Layer ${j + 1}: d${mark}·u${mark}·v${mark}ᵀ`,
      values: () => sumOfLayers({ U, s, Vt }, j, j + 1),
      dependsOn: [j],
    },
  };
}

function noteOn({ s, shares, complete }, k, j) {
  const percent = (share) => (share > 0.9999 && share < 1 ? "over 99.99%" : `${withDigits(100 * share, 4)}%`);
  const losesNothing = complete && !s[k];
  const kept = losesNothing ? "all of it" : percent(Math.min(1 - Number.EPSILON, sumOf(shares.slice(0, k))));
  const layer = `Component ${j + 1} has d${subscript(j + 1)} = ${withDigits(s[j], 5)}, and holds ${percent(shares[j])} of the sum of squares.`;
  return `${layer} Rank ${k} keeps ${kept}.`;
}

function draw(card) {
  const { data } = card;
  const rank = bus.value(data.slider);
  if (rank === undefined || !card.clientWidth) return;
  const count = data.s.length;
  const [k, j] = [Math.min(rank, count), Math.min(card.pointed, count - 1)];
  const [colours, layout] = [coloursOf(card, data.colours), layoutOf(card, data.shape, count)];
  card.style.setProperty("--shortest", `${layout.down(count)}px`);
  const isBehind = card.sent !== undefined && card.sent !== data.seen; // the server has not read the latest edit
  let isNew = false;
  for (const [key, block] of Object.entries(blocksOf(data, k, j))) {
    const figure = card.querySelector(`[data-block=${key}]`);
    const state = String([
      card.serial,
      colours.paper,
      layout.across(data.shape[1]),
      layout.down(data.shape[0]),
      ...block.dependsOn,
    ]);
    if (state === figure.state) continue;
    Object.assign(figure, { state, pointAt: block.componentAt });
    const entries = key === "X" ? data.entries : null;
    drawMatrix(figure, { ...block, values: block.values() }, layout, colours, {
      k,
      j,
      count,
      isBehind,
      entries,
    });
    isNew = true;
  }
  if (!isNew) return;
  const note = noteOn(data, k, j);
  card.querySelector("footer p").textContent = note;
  const chooser = card.querySelector(".chooser");
  Object.assign(chooser, { max: count, value: j + 1 });
  chooser.setAttribute("aria-valuetext", note);
  announceDrawing(card);
}

function listen(card) {
  const pointAt = (j) => {
    if (j === card.pointed) return;
    card.pointed = j;
    card.request();
  };
  for (const figure of card.querySelectorAll("[data-block]")) {
    const face = figure.querySelector(".face");
    face.onpointermove = face.onpointerdown = ({ clientX, clientY }) => {
      if (!figure.pointAt) return;
      const { left, top, width, height } = face.getBoundingClientRect();
      const index = (share, count) => within(Math.floor(share * count), 0, count - 1);
      pointAt(
        figure.pointAt(
          index((clientY - top) / height, figure.shape[0]),
          index((clientX - left) / width, figure.shape[1]),
        ),
      );
    };
  }
  card.querySelector(".chooser").oninput = ({ target }) => pointAt(target.value - 1);

  // The cells of X are text boxes. The server reads the text, so fractions mean the same everywhere.
  const X = card.querySelector("[data-block=X]");
  X.addEventListener("focusin", ({ target }) => target.select?.());
  X.onchange = () => {
    const rows = [...X.querySelectorAll("tr")].map((row) =>
      [...row.querySelectorAll("input")].map((cell) => cell.value.trim() || "0"),
    );
    card.send(rows.map((row) => row.join(" ")).join("; "));
  };
  X.onpaste = (event) => {
    const text = event.clipboardData.getData("text").trim();
    if (!/[\s;,&]/.test(text)) return; // one number goes into its cell
    event.preventDefault();
    event.target.blur();
    card.send(text);
  };
}

export default function ({ parentElement, data, setStateValue }) {
  const card = parentElement.querySelector(".psvd-factors");
  if (!card.resizer) {
    card.pointed = 0;
    card.request = () => (card.frame ??= requestAnimationFrame(() => ((card.frame = undefined), draw(card))));
    card.resizer = new ResizeObserver(card.request);
    card.resizer.observe(card);
    listen(card);
  }
  const [X, U, Vt] = [data.X, data.U, data.Vt].map(unpackedRows);
  const D = data.s.map((value, i) => data.s.map((_, j) => (i === j ? value : 0)));
  card.data = { ...data, X, U, D, Vt, sizes: { X: largestOf(X), U: largestOf(U), Vt: largestOf(Vt) } };
  card.serial = (card.serial ?? 0) + 1;
  card.send = (text) => setStateValue("typed", { id: (card.sent = Math.random()), text });
  card.querySelector("h2").textContent = data.title;
  card.querySelector(".equals").textContent = data.complete ? "=" : "≈";
  offerToFill(card);
  bus.follow(card, [data.slider], () => void draw(card));
  card.request();
  return () => {
    card.resizer?.disconnect();
    card.resizer = undefined;
  };
}
