// What the lessons on the power method, Gram–Schmidt and the gradient share: half a unit circle, with the top
// direction pointing up, a start to drag round it, and steps that are taken in two halves.
// A vector here is [its part along the top direction, its part along the second].

import { withDigits } from "./numerals.js";
import { between, direction, evenly, halfSteps, scaled, startColumns, toDegrees, within } from "./plane.js";

const SETTLED_DEGREES = 0.05; // playing stops once the first column is this near the top direction

export const onDial = ([top, second]) => [second, top];
export const degreesFromTop = ([top, second]) => toDegrees(Math.atan2(second, top));
export const arcOf = (radius) => evenly(0, Math.PI, 61).map((angle) => scaled(direction(angle), radius));

export function angleText(degrees) {
  const size = Math.abs(degrees);
  return size < 0.001 ? "under 0.001°" : `${withDigits(size, 3)}°`;
}

export function drawDial(plane, colours) {
  const faint = { colour: colours.muted, width: 1.2 };
  plane.line(arcOf(1), { ...faint, width: 2 });
  for (const angle of evenly(0, Math.PI, 19))
    plane.line(
      [1, 0.97].map((radius) => scaled(direction(angle), radius)),
      faint,
    );
  plane.line(
    plane.xRange.map((x) => [x, 0]),
    faint,
  );
  plane.line(
    [
      [0, 0],
      [0, plane.yRange[1]],
    ],
    faint,
  );
  plane.label([0, plane.yRange[1]], "top direction v₁", {
    anchor: "end",
    shift: [-0.5, 0.7],
    colour: colours.muted,
  });
  plane.label([plane.xRange[0], 0], "second direction v₂", {
    anchor: "start",
    shift: [0.2, 1],
    colour: colours.muted,
  });
}

// Below the horizontal, the start stays on it. So the one start that fails is easy to hit.
export function offerStart(stage, plane, colour) {
  const degrees = stage.value("start");
  const set = (value) => stage.move("start", Math.round(10 * value) / 10);
  const place = onDial(startColumns(degrees)[0]);
  plane.label(place, "start", {
    colour: plane.sheet.colours.muted,
    shift: [2.3 * place[0], 0.3 - 1.9 * place[1] ** 4 - (place[1] < 0.1)],
  });
  plane.handle(place, {
    id: "start",
    name: "The start vector. Turn it with the arrow keys.",
    value: degrees,
    range: [-90, 90],
    text: `${degrees}° from the top direction`,
    colour,
    drag: ([x, y]) => set(toDegrees(Math.atan2(x, y))),
    nudge: ([right, up]) => set(Math.round(stage.value("start")) + right - up * Math.sign(degrees)),
  });
}

// Where the slider t stands in a run: in which step, and how far through each of its halves.
// A whole t is the end of step t, and t = 0 is before the first step.
export function momentOf(stage, gains, columns, orthogonalise = true) {
  const t = stage.value("steps");
  const step = Math.max(1, Math.ceil(t));
  const start = startColumns(stage.value("start")).slice(0, columns);
  const path = halfSteps(gains, start, stage.data.mostSteps, orthogonalise);
  const [before, multiplied, after] = path.slice(2 * step - 2);
  const [first, second] = [0, 1].map((half) => within(2 * (t - step + 1) - half, 0, 1));
  const steps = path.filter((_, i) => i % 2 === 0);
  return {
    t,
    step,
    steps,
    earlier: steps.slice(0, step),
    before,
    multiplied,
    after,
    first,
    second,
    isStuck: start[0][0] === 0,
  };
}

// The one vector of a run on its way through a step.
export function vectorAt({ before, multiplied, after, first, second }) {
  return second ? between(multiplied[0], after[0], second) : between(before[0], multiplied[0], first);
}

// `halves` names the two halves of a step.
export function stepButtons(stage, { t, steps }, halves) {
  const { mostSteps } = stage.data;
  const next = Math.floor(2 * t + 1) / 2;
  const settled = steps.findIndex(([w], i) => i > 2 && Math.abs(degreesFromTop(w)) < SETTLED_DEGREES);
  const end = settled < 0 ? mostSteps : settled;
  const play = () => {
    if (t >= end) stage.move("steps", 0);
    stage.play("steps", end, (now) => 0.5 + 0.25 * now); // slowly at first, while there is most to see
  };
  return [
    {
      label: halves[Number(Number.isInteger(next))],
      act: () => stage.play("steps", next, () => 0.9),
      disabled: t >= mostSteps,
    },
    stage.playing ? { label: "Pause", act: () => stage.pause() } : { label: "Play", act: play },
    { label: "Rewind", act: () => (stage.pause(), stage.move("steps", 0)) },
  ];
}
