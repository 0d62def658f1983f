// Lesson 1: a 2 × 2 matrix as rotate, stretch, rotate.

import { subscript, withDecimals } from "./numerals.js";
import {
  diagonal,
  direction,
  evenly,
  lengthOf,
  motion,
  motionAt,
  plus,
  product,
  rotation,
  scaled,
  times,
  toDegrees,
  transposed,
} from "./plane.js";
import { staged } from "./stage.js";

// An F looks different in a mirror, however it is turned.
const LETTER = [
  [-3, -6],
  [-1, -6],
  [-1, -1],
  [2.5, -1],
  [2.5, 1],
  [-1, 1],
  [-1, 4],
  [4, 4],
  [4, 6],
  [-3, 6],
].map((corner) => scaled(corner, 0.1));
const CIRCLE = evenly(0, 2 * Math.PI, 97).map(direction);
const MOVES_A_SECOND = 0.55;
const MAGNET = 0.05; // a dragged entry this near a multiple of ½ jumps to it, so that round matrices can be hit

const attracted = (value) =>
  Math.abs(value - Math.round(2 * value) / 2) <= MAGNET ? Math.round(2 * value) / 2 : value;

// Room for all three moves. The view is not refitted under the hand.
function viewOf(stage, sheet, A, stretches) {
  if (!stage.handles.held || !stage.memory.reach) {
    const [across, up] = A.map(lengthOf);
    stage.memory.reach = [
      Math.max(1.7, 1.12 * across, 1.05 * stretches[0]),
      Math.max(1.45, 1.25 * up, 1.05 * stretches[1]),
    ];
  }
  return sheet.plane(...stage.memory.reach.map((reach) => [-reach, reach]));
}

function drawShape(plane, colours, M, parts, moves) {
  const image = (points) => points.map((point) => times(M, point));
  plane.line(image(CIRCLE), { colour: colours.blue, width: 2.5, fill: colours.blue, tint: 0.1 });
  plane.line(image(LETTER), { colour: colours.blue, width: 1.5, fill: colours.blue, tint: 0.4 });
  rotation(parts.first).forEach((v, j) => {
    const tip = times(M, v);
    const n = subscript(j + 1);
    plane.line([[0, 0], tip], { colour: colours.ink, width: 1.8, dashed: true });
    plane.dot(tip, { colour: colours.ink, size: 3.5 });
    const name = { 0: `v${n}`, 2: `d${n}`, 3: `d${n}u${n}` }[moves];
    if (name && lengthOf(tip) > 0.2) plane.tipLabel(tip, name, colours.ink, 0.8);
  });
}

function drawColumns(stage, plane, colours, A, M) {
  [
    [colours.amber, colours.amberText],
    [colours.purple, colours.purple],
  ].forEach(([colour, textColour], j) => {
    const column = transposed(A)[j];
    const set = (point) => {
      stage.pause();
      point.forEach((entry, i) => stage.move(`a${i}${j}`, entry));
      stage.move("moves", 3);
    };
    plane.arrow([0, 0], transposed(M)[j], { colour, width: 4.5 });
    // On the side away from the nearer axis of the ellipse, whose own label is at its end.
    const side = column[1] > lengthOf(column) / 2 ? -1 : 1;
    plane.label(column, `Ae${subscript(j + 1)}`, { colour: textColour, bold: true, shift: [0, 1.6 * side] });
    plane.handle(column, {
      id: `column-${j + 1}`,
      name: `Column ${j + 1} of A. Move it with the arrow keys.`,
      value: column[0],
      text: column.map((entry) => withDecimals(entry, 2)).join(", "),
      colour,
      drag: (point) => set(point.map(attracted)),
      nudge: (step) =>
        set(
          plus(
            [0, 1].map((i) => stage.value(`a${i}${j}`)),
            step,
            0.1,
          ),
        ),
    });
  });
}

function equation(A, parts, moves) {
  const U = product(rotation(parts.last), diagonal([1, parts.mirrors ? -1 : 1]));
  const underWay = moves < 3 ? Math.ceil(moves) : 0;
  const block = (name, matrix, move) => {
    const cells = matrix.flat().map((entry) => `<span>${withDecimals(entry, 2)}</span>`);
    return `<span class="factor ${move === underWay ? "lit" : ""}"><var>${name}</var><span class="entries">${cells.join("")}</span></span>`;
  };
  return `${block("A", A)} = ${block("U", U, 3)} · ${block("D", diagonal(parts.stretches), 2)} · ${block("V<sup>T</sup>", rotation(parts.first), 1)}`;
}

function noteOn({ first, stretches, last, mirrors }, moves) {
  const [d1, d2] = stretches.map((value) => withDecimals(value, 2));
  const turn = (radians) => `${withDecimals(toDegrees(radians), 0)}°`;
  if (moves === 0) return "The start: a circle of radius 1.";
  if (moves <= 1) return `Move 1: Vᵀ rotates by ${turn(first)}, which lays v₁ and v₂ on the axes.`;
  if (moves <= 2) return `Move 2: D stretches the axes by ${d1} and ${d2}.`;
  if (moves < 3) return `Move 3: U ${mirrors ? "mirrors, and then " : ""}rotates by ${turn(last)}.`;
  if (!stretches[0]) return "Everything lands on the origin: A has rank 0.";
  if (!stretches[1]) return `d₁ = ${d1} and d₂ = 0. The ellipse is flat: A has rank 1.`;
  return `The half-axes are d₁ = ${d1} and d₂ = ${d2}.${mirrors ? " The F is mirrored." : ""}`;
}

export default staged({
  draw(stage, sheet) {
    const { colours } = sheet;
    const A = [0, 1].map((i) => [0, 1].map((j) => stage.value(`a${i}${j}`)));
    const moves = stage.value("moves");
    const parts = motion(A);
    const M = motionAt(parts, moves);
    const plane = viewOf(stage, sheet, A, parts.stretches);
    plane.grid();
    const faint = { colour: colours.muted, width: 1.2, dashed: true };
    plane.line(CIRCLE, faint);
    if (moves < 3)
      plane.line(
        CIRCLE.map((point) => times(A, point)),
        faint,
      );
    drawShape(plane, colours, M, parts, moves);
    drawColumns(stage, plane, colours, A, M);

    // It slows down near the end of each move, so that the three can be told apart.
    const pace = (now) => MOVES_A_SECOND * (0.25 + 1.3 * Math.abs(Math.sin(Math.PI * now)));
    const play = () => {
      if (moves === 3) stage.move("moves", 0);
      stage.play("moves", 3, pace);
    };
    const button = stage.playing
      ? { label: "Pause", act: () => stage.pause() }
      : { label: "Play the three moves", act: play };
    return { note: noteOn(parts, moves), strip: equation(A, parts, moves), buttons: [button] };
  },
});
