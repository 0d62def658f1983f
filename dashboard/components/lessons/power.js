// Lesson 3: one vector, multiplied and straightened again and again.

import {
  angleText,
  degreesFromTop,
  drawDial,
  momentOf,
  offerStart,
  onDial,
  stepButtons,
  vectorAt,
} from "./dial.js";
import { countOf, withDigits } from "./numerals.js";
import { scaled } from "./plane.js";
import { staged } from "./stage.js";

function noteOn({ t, step, after, before, second, isStuck }, [top, other]) {
  if (isStuck)
    return "This start has no part along v₁, so there is nothing to grow. It never turns: the method fails.";
  if (t === 0)
    return `w starts ${angleText(degreesFromTop(before[0]))} from the top direction. Drag its ring, or take a step.`;
  if (!second)
    return `Step ${step}, multiply: the part along v₁ is scaled by ${withDigits(top)}, and the part along v₂ by ${withDigits(other)}.`;
  if (second < 1) return `Step ${step}, straighten: scale w back to length 1. Its direction stays.`;
  return `After ${countOf(step, "step")}, w is ${angleText(degreesFromTop(after[0]))} from the top direction.`;
}

export default staged({
  draw(stage, sheet) {
    const { colours } = sheet;
    const top = stage.data.topEigenvalue;
    const gains = [top, top * stage.value("ratio")];
    const moment = momentOf(stage, gains, 1);
    const across = Math.max(1.3, 1.04 * gains[1]);
    const plane = sheet.plane([-across, across], [-0.15, 1.08 * top]);
    drawDial(plane, colours);

    for (const [w] of moment.earlier)
      plane.arrow([0, 0], onDial(w), { colour: colours.blue, width: 1.6, opacity: 0.4 });
    const [from, to, w] = [moment.before[0], moment.multiplied[0], vectorAt(moment)].map(onDial);
    if (moment.t > 0 && !moment.isStuck) {
      plane.arrow(from, to, { colour: colours.amber, width: 2.5 });
      plane.label(to, "S·w", {
        colour: colours.amberText,
        bold: true,
        shift: [to[0] < 0 ? -1.4 : 1.4, -0.5],
      });
    }
    if (moment.second) plane.line([to, w], { colour: colours.amber, width: 2.5, dashed: true });
    const colour = moment.isStuck ? colours.red : colours.blue;
    plane.line([[w[0], 0], w, [0, w[1]]], { colour, width: 1, dashed: true, opacity: 0.7 });
    plane.arrow([0, 0], w, { colour, width: 5.5 });
    plane.label(scaled(w, 0.6), "w", {
      colour: moment.isStuck ? colour : colours.blueText,
      bold: true,
      size: 1.2,
      shift: [-w[1], -Math.abs(w[0])],
    });
    offerStart(stage, plane, colour);
    return { note: noteOn(moment, gains), buttons: stepButtons(stage, moment, ["Multiply", "Straighten"]) };
  },
});
