// Lesson 5: the gain curve, beside δ. The server has made every run; this only chooses among them.

import { countOf, powerOfTen, withDecimals } from "./numerals.js";
import { evenly, logGain } from "./plane.js";
import { staged } from "./stage.js";

const ZERO_PLACE = -5.4; // where the zero eigenvalues stand on the axis of log₁₀ λ
const NEAR_DECADES = 0.1;
const LOG_EPS = Math.log10(Number.EPSILON);

const decades = (exponents) => exponents.map((exponent) => [exponent, powerOfTen(exponent)]);

// Neighbours that would be drawn on top of each other share a label.
function labelComponents(chart, places) {
  const groups = [];
  places.forEach((place, j) => {
    const last = groups.at(-1);
    if (last && Math.abs(place[0] - last.place[0]) < NEAR_DECADES) last.numbers.push(j + 1);
    else groups.push({ place, numbers: [j + 1] });
  });
  for (const { place, numbers } of groups) {
    const shift = numbers[0] === 1 || place[0] === ZERO_PLACE ? [0.2, -1.1] : [-1.2, -0.9];
    chart.label(place, numbers.join(", "), { size: 0.9, bold: true, shift });
  }
}

function drawGains(sheet, box, eigenvalues, eta, q, r) {
  const { colours } = sheet;
  const x = {
    title: "eigenvalue λ = d²",
    range: [-5.8, 3.8],
    ticks: [[ZERO_PLACE, "0"], ...decades([-3, 0, 3])],
  };
  const top = 6 * Math.ceil((logGain(Math.max(1000, eigenvalues[0]), 1e4, q) + 0.5) / 6); // room for every η, so it holds still
  const y = { range: [-top / 24, top], ticks: decades([0, 1, 2, 3].map((third) => (third * top) / 3)) };
  const chart = sheet.chart(box, "The gain γ of each component", x, y);
  const places = eigenvalues.map((value) => [value ? Math.log10(value) : ZERO_PLACE, logGain(value, eta, q)]);
  const rounding = places[0][1] + LOG_EPS;
  if (rounding > y.range[0]) {
    const [left, right] = x.range;
    const drowned = [
      [left, rounding],
      [right, rounding],
      [right, y.range[0]],
      [left, y.range[0]],
    ];
    chart.line(drowned, { colour: colours.red, width: 1, fill: colours.red, tint: 0.15 });
    chart.label([right, rounding], "lost in rounding", {
      colour: colours.red,
      size: 0.9,
      anchor: "end",
      shift: [0, -0.7],
    });
  }
  chart.line(
    evenly(-4.8, 3.8, 80).map((place) => [place, logGain(10 ** place, eta, q)]),
    { colour: colours.muted, width: 2 },
  );
  places.forEach((place, j) => j >= r && chart.dot(place, { colour: colours.muted, size: 5, hollow: true }));
  places.forEach((place, j) => j < r && chart.dot(place, { colour: colours.blue, size: 6 }));
  labelComponents(chart, places);
}

function drawDelta(sheet, box, logDelta, tol, colour) {
  const x = { title: "step", range: [-5, 205], ticks: [0, 100, 200].map((step) => [step, String(step)]) };
  const y = { range: [-24, 2], ticks: decades([-24, -16, -8, 0]) };
  const chart = sheet.chart(box, "δ, how far W moves", x, y);
  const points = logDelta.map((height, t) => [t + 1, Math.max(height, y.range[0] + 0.5)]);
  chart.line(
    x.range.map((step) => [step, Math.log10(tol)]),
    { colour: sheet.colours.muted, width: 1.5, dashed: true },
  );
  chart.label([x.range[1], Math.log10(tol)], "the run stops below tol", {
    colour: sheet.colours.muted,
    size: 0.9,
    anchor: "end",
    shift: [0, 0.9],
  });
  chart.line(points, { colour, width: 3 });
  chart.dot(points.at(-1), { colour, size: 6 });
}

function noteOn(outcome, steps, logGains) {
  const after = countOf(steps, "step");
  const pair = `The close pair has γ₃/γ₂ = ${withDecimals(10 ** (logGains[2] - logGains[1]), 3)}.`;
  return {
    converged: `Converged in ${after}, and the values are right. ${pair}`,
    "out of steps": `Out of steps: δ is still above tol after ${after}. ${pair}`,
    "false convergence": `False convergence: δ is below tol after ${after}, but the values are wrong. The gains are too nearly equal to move W.`,
    breakdown: `Breakdown: δ has not settled after ${after}, because rounding in G disturbs the components with the least gain.`,
  }[outcome];
}

export default staged({
  draw(stage, sheet) {
    const { eigenvalues, etas, runs, tol } = stage.data;
    const [q, r] = [stage.value("q"), stage.value("r")];
    // A typed η between two stops shows the nearer one, until the server has run it too.
    const distance = (eta) => Math.abs(Math.log(eta / stage.value("eta")));
    const eta = etas.reduce((best, other) => (distance(other) < distance(best) ? other : best));
    const { outcome, logDelta } = runs[r - 1][q - 1][etas.indexOf(eta)];
    const [left, right] = sheet.split(0.5);
    drawGains(sheet, left, eigenvalues, eta, q, r);
    drawDelta(sheet, right, logDelta, tol, outcome === "converged" ? sheet.colours.blue : sheet.colours.red);
    return {
      note: noteOn(
        outcome,
        logDelta.length,
        eigenvalues.map((value) => logGain(value, eta, q)),
      ),
    };
  },
});
