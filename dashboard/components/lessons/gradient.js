// Lesson 7: a step down the loss, and back onto the circle.

import {
  angleText,
  arcOf,
  degreesFromTop,
  drawDial,
  momentOf,
  offerStart,
  onDial,
  stepButtons,
  vectorAt,
} from "./dial.js";
import { countOf, withDecimals } from "./numerals.js";
import {
  between,
  diagonal,
  evenly,
  lengthOf,
  loss,
  plus,
  startColumns,
  times,
  unit,
  within,
} from "./plane.js";
import { staged } from "./stage.js";

const CONTOURS = 14;
const CONTOUR_SPACING = 0.12; // in J
const VIEW_HEIGHTS = [1.55, 2.2]; // the view grows with the step, between these

// J falls away from the origin, and its contours are ellipses. The ground is bluer where it is lower.
function drawLandscape(plane, colours, eigenvalues) {
  const [[left, right], top] = [plane.xRange, plane.yRange[1]];
  for (let level = 1; level <= CONTOURS; level++) {
    const [up, across] = eigenvalues.map((eigenvalue) =>
      Math.sqrt((2 * level * CONTOUR_SPACING) / eigenvalue),
    );
    const contour = arcOf(1).map(([x, y]) => [x * across, y * up]);
    const [wide, high] = [Math.max(right, -left, across), Math.max(top, up)];
    const beyond = [...contour, [-wide, 0], [-wide, high], [wide, high], [wide, 0]];
    plane.line(beyond, { colour: "none", fill: colours.blue, tint: 0.035 });
    plane.line(contour, { colour: colours.blue, width: 1, opacity: 0.45 });
  }
  plane.label([0, 0], "hilltop", { colour: colours.muted, anchor: "start", shift: [0.4, 1] });
}

function drawStep(plane, colours, moment, eigenvalues) {
  const [from, to, w] = [moment.before[0], moment.multiplied[0], vectorAt(moment)].map(onDial);
  const limit = onDial(unit(times(diagonal(eigenvalues), moment.before[0])));
  // A step far beyond the picture is drawn only some way beyond it, in the same direction.
  const nearer = (origin, end) =>
    plus(origin, unit(plus(end, origin, -1)), Math.min(6, lengthOf(plus(end, origin, -1))));
  for (const [earlier] of moment.earlier)
    plane.dot(onDial(earlier), { colour: colours.blue, size: 4, opacity: 0.55 });
  if (moment.t > 0) {
    plane.arrow(from, nearer(from, to), { colour: colours.amber, width: 4 });
    plane.line([onDial(moment.after[0]), nearer([0, 0], to)], {
      colour: colours.ink,
      width: 1.6,
      dashed: true,
    });
    plane.label(nearer(from, between(from, to, Math.min(0.8, 0.6 / lengthOf(plus(to, from, -1))))), "η·S·w", {
      colour: colours.amberText,
      bold: true,
      shift: [from[0] < 0 ? -2 : 2, 0.2],
    });
    plane.dot(limit, { colour: colours.purple, size: 7, hollow: true });
    plane.label(limit, "power method", {
      colour: colours.purple,
      size: 0.9,
      anchor: limit[0] < 0 ? "start" : "end",
      shift: [limit[0] < 0 ? 0.9 : -0.9, -0.7],
    });
  }
  plane.arrow([0, 0], lengthOf(w) ? nearer([0, 0], w) : w, {
    colour: moment.isStuck ? colours.red : colours.blue,
    width: 5,
  });
}

function drawProfile(sheet, box, moment, eigenvalues) {
  const { colours } = sheet;
  const place = (w) => [degreesFromTop(w), loss(eigenvalues, unit(w))];
  const floor = loss(eigenvalues, [1, 0]);
  const x = {
    title: "angle of w from v₁",
    range: [-100, 100],
    ticks: [-90, 0, 90].map((angle) => [angle, `${withDecimals(angle, 0)}°`]),
  };
  const y = { range: [0, 0.56], ticks: [0, 0.25, 0.5].map((height) => [height, String(height)]) };
  const chart = sheet.chart(box, "J along the circle", x, y);
  chart.line(
    x.range.map((angle) => [angle, floor]),
    { colour: colours.muted, width: 1.5, dashed: true },
  );
  chart.label([0, floor], "Eckart–Young floor", { colour: colours.muted, size: 0.9, shift: [0, 1.1] });
  chart.line(
    evenly(-90, 90, 61).map((angle) => place(startColumns(angle)[0])),
    { colour: colours.ink, width: 2.5 },
  );
  for (const [earlier] of moment.earlier)
    chart.dot(place(earlier), { colour: colours.blue, size: 4, opacity: 0.55 });
  chart.dot(place(vectorAt(moment)), { colour: moment.isStuck ? colours.red : colours.blue, size: 8 });
}

function noteOn({ t, step, before, after, second, isStuck }, eigenvalues) {
  const J = ([w]) => withDecimals(loss(eigenvalues, w), 4);
  if (isStuck)
    return "Here downhill leads straight out from the circle, so w comes back to the same place. It is stuck at the highest J.";
  if (t === 0) return `J starts at ${J(before)}. The ground is bluer where J is lower.`;
  if (!second)
    return `Step ${step}: go downhill by η·S·w, at a right angle to the contours. That leaves the circle.`;
  if (second < 1) return `Step ${step}: Gram–Schmidt takes w straight back to the circle.`;
  const left = angleText(degreesFromTop(after[0]));
  return `After ${countOf(step, "step")}, w is ${left} from v₁, and J is ${J(after)}. Its floor is ${J([[1, 0]])}.`;
}

export default staged({
  draw(stage, sheet) {
    const { eigenvalues } = stage.data;
    const gains = eigenvalues.map((eigenvalue) => 1 + stage.value("step_size") * eigenvalue);
    const moment = momentOf(stage, gains, 1);
    const [left, right] = sheet.split(0.62);
    const plane = sheet.plane([-1.25, 1.25], [-0.3, within(1.05 * gains[0], ...VIEW_HEIGHTS)], left);
    drawLandscape(plane, sheet.colours, eigenvalues);
    drawDial(plane, sheet.colours);
    drawStep(plane, sheet.colours, moment, eigenvalues);
    offerStart(stage, plane, sheet.colours.blue);
    drawProfile(sheet, right, moment, eigenvalues);
    return {
      note: noteOn(moment, eigenvalues),
      buttons: stepButtons(stage, moment, ["Go downhill", "Straighten"]),
    };
  },
});
