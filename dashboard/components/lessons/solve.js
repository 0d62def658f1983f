// Lesson 8: un-blur a signal. The server has decomposed the blur; this sums the first k components.

import { countOf, powerOfTen, withDigits } from "./numerals.js";
import { lengthOf, plus, truncatedSolution } from "./plane.js";
import { staged } from "./stage.js";

const LOG_FLOOR = -7;

function drawSignals(sheet, box, { signal }, measured, found) {
  const { colours } = sheet;
  const last = signal.length;
  const x = {
    title: "sample",
    range: [0, last + 1],
    ticks: [1, last / 2, last].map((sample) => [sample, String(sample)]),
  };
  const y = { range: [-0.3, 1.4], ticks: [0, 0.5, 1].map((height) => [height, String(height)]) };
  const chart = sheet.chart(box, "The signal", x, y);
  const curve = (values) => values.map((value, i) => [i + 1, value]);
  chart.line(curve(signal), { colour: colours.muted, width: 1.2, fill: colours.muted, tint: 0.22 });
  chart.line(curve(found), { colour: colours.blue, width: 3 });
  chart.line(curve(measured), { colour: colours.amber, width: 2.5, dashed: true });
  const key = [
    ["true x (shaded)", colours.muted],
    ["blurred, noisy b (dashed)", colours.amberText],
    ["x as solved", colours.blueText],
  ];
  key.forEach(([words, colour], i) =>
    chart.label([0, y.range[1]], words, {
      colour,
      bold: true,
      size: 0.9,
      anchor: "start",
      shift: [0.3, 0.6 + 1.15 * i],
    }),
  );
}

function drawValues(stage, sheet, box, s, k, noise) {
  const { colours } = sheet;
  const x = {
    title: "component j",
    range: [-2, s.length + 3],
    ticks: [1, s.length / 2, s.length].map((j) => [j, String(j)]),
  };
  const y = {
    range: [LOG_FLOOR, 0.5],
    ticks: [0, -2, -4, -6].map((exponent) => [exponent, powerOfTen(exponent)]),
  };
  const chart = sheet.chart(box, "Singular values of A", x, y);
  const level = Math.max(Math.log10(noise), LOG_FLOOR);
  const [left, right] = x.range;
  chart.line(
    [
      [left, level],
      [right, level],
      [right, LOG_FLOOR],
      [left, LOG_FLOOR],
    ],
    { colour: "none", fill: colours.red, tint: 0.12 },
  );
  chart.label([left, level], "noise", {
    colour: colours.red,
    size: 0.9,
    anchor: "start",
    shift: [0.3, -0.7],
  });
  s.forEach((value, j) =>
    chart.dot([j + 1, Math.log10(value)], {
      colour: j < k ? colours.blue : colours.muted,
      size: j < k ? 3.2 : 1.6,
    }),
  );
  chart.line(
    y.range.map((height) => [k, height]),
    { colour: colours.blue, width: 1.5 },
  );
  chart.handle([k, Math.log10(s[k - 1])], {
    id: "cut",
    name: "The last component that is kept. Move it with the arrow keys.",
    value: k,
    range: [1, s.length],
    text: `${k} of ${s.length}`,
    colour: colours.blue,
    drag: ([j]) => stage.move("kept", Math.round(j)),
    nudge: ([across, up]) => stage.move("kept", stage.value("kept") + across + up),
  });
}

export default staged({
  draw(stage, sheet) {
    const { data } = stage;
    const [k, noise] = [stage.value("kept"), stage.value("noise")];
    const measured = plus(data.blurred, data.noise, noise);
    const found = truncatedSolution(data, measured, k);
    const [left, right] = sheet.split(0.62);
    drawSignals(sheet, left, data, measured, found);
    drawValues(stage, sheet, right, data.s, k, noise);
    const error = lengthOf(plus(found, data.signal, -1)) / lengthOf(data.signal);
    const size = error < 2 ? `${withDigits(100 * error, 2)}% of` : `${withDigits(error, 2)} times`;
    const condition = Number((data.s[0] / data.s[k - 1]).toPrecision(2)).toLocaleString("en");
    return {
      note: `With ${countOf(k, "component")}, the error is ${size} the signal. The condition number of what is kept is ${condition}.`,
    };
  },
});
