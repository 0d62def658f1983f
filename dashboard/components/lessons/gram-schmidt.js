// Lesson 4: two columns at once, with Gram–Schmidt or without.

import { angleText, degreesFromTop, drawDial, momentOf, offerStart, onDial, stepButtons } from "./dial.js";
import { countOf, subscript } from "./numerals.js";
import { between, dot, evenly, lengthOf, plus, scaled, squaredUp, toDegrees, unit } from "./plane.js";
import { staged } from "./stage.js";

const angleBetween = (a, b) => toDegrees(Math.abs(Math.atan2(a[0] * b[1] - a[1] * b[0], dot(a, b))));

// Straightening by Gram–Schmidt is itself shown in two parts: first subtract, then scale.
function columnsAt({ before, multiplied, after, first, second }, orthogonalise) {
  const blend = (from, to, share) => from.map((column, j) => between(column, to[j], share));
  if (!second) return blend(before, multiplied, first);
  if (!orthogonalise) return blend(multiplied, after, second);
  const square = squaredUp(multiplied);
  return second < 0.5 ? blend(multiplied, square, 2 * second) : blend(square, after, 2 * second - 1);
}

function drawAngle(plane, colours, [a, b]) {
  const degrees = angleBetween(a, b);
  const [u, v] = [a, b].map((column) => unit(onDial(column)));
  const isRight = Math.abs(degrees - 90) < 0.05;
  const mark = isRight
    ? [u, plus(u, v), v].map((corner) => scaled(corner, 0.13))
    : evenly(0, 1, 16).map((share) => scaled(unit(between(u, v, share)), 0.2));
  plane.line(mark, { colour: colours.ink, width: 1.5 });
  plane.label([0, 0], `${angleText(degrees)} apart`, { bold: true, shift: [0, 1] });
}

function noteOn({ t, step, second, isStuck }, [w1, w2], orthogonalise) {
  if (isStuck)
    return "Column 1 has no part along v₁, so it stays on v₂ and leaves v₁ to column 2. Alone, it would fail.";
  if (t === 0) return "The columns start at a right angle. Drag the ring, or take a step.";
  if (!second)
    return `Step ${step}, multiply: both columns lean towards the top direction, and the right angle is lost.`;
  if (second < 1 && !orthogonalise)
    return `Step ${step}, straighten: each column is only scaled to length 1.`;
  if (second < 1)
    return `Step ${step}, straighten: take from column 2 its part along column 1, then scale both to length 1.`;
  const [one, two] = [w1, w2].map((w) => angleText(degreesFromTop(w)));
  return `After ${countOf(step, "step")}, column 1 is ${one} from the top direction, and column 2 is ${two} from it.`;
}

export default staged({
  draw(stage, sheet) {
    const { colours } = sheet;
    const { gains, orthogonalise } = stage.data;
    const moment = momentOf(stage, gains, 2, orthogonalise);
    const columns = columnsAt(moment, orthogonalise);
    const plane = sheet.plane([-1.3, 1.3], [-0.15, 1.08 * gains[0]]);
    drawDial(plane, colours);

    if (orthogonalise && moment.first === 1) {
      const [leaning, square] = [moment.multiplied, squaredUp(moment.multiplied)].map((both) =>
        onDial(both[1]),
      );
      plane.line([[0, 0], leaning], { colour: colours.purple, width: 1.5, dashed: true, opacity: 0.7 });
      plane.arrow(leaning, square, { colour: colours.amber, width: 2.5 });
      const isVisible = lengthOf(plus(leaning, square, -1)) > 0.25;
      const anchor = leaning[0] < 0 ? "end" : "start";
      if (isVisible)
        plane.label(leaning, "subtract", { colour: colours.amberText, anchor, shift: [0, -0.8] });
    }
    [
      [colours.purple, colours.purple, 1],
      [colours.blue, colours.blueText, 0],
    ].forEach(([colour, textColour, j]) => {
      for (const W of moment.earlier) plane.dot(onDial(W[j]), { colour, size: 4, opacity: 0.55 });
      const w = onDial(columns[j]);
      const outwards = stage.value("start") >= 0 === (j === 0) ? 1 : -1;
      plane.arrow([0, 0], w, { colour, width: 5.5 });
      const shift = [outwards * 1.3 * unit(w)[1], 1.1 * Math.abs(unit(w)[0]) * (unit(w)[1] < 0.25 ? -1 : 1)];
      plane.label(scaled(w, 0.65), `w${subscript(j + 1)}`, {
        colour: textColour,
        bold: true,
        size: 1.2,
        shift,
      });
    });
    drawAngle(plane, colours, columns);
    offerStart(stage, plane, colours.blue);
    return {
      note: noteOn(moment, columns, orthogonalise),
      buttons: stepButtons(stage, moment, ["Multiply", "Straighten"]),
    };
  },
});
