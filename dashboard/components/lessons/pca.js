// Lesson 2: the line that keeps most of a cloud of points.

import { withDecimals } from "./numerals.js";
import {
  direction,
  lengthOf,
  plus,
  preparationOf,
  scaled,
  shadow,
  toDegrees,
  toRadians,
  transposed,
  unit,
} from "./plane.js";
import { staged } from "./stage.js";

const FEWEST_POINTS = 3;
const MOST_POINTS = 40;
const FOUND_DEGREES = 1; // a student who lets go this near the best line has found it
const LINE_HANDLE_REACH = 0.8; // how far towards the edge of the picture the line's handle sits

const apart = (a, b) => Math.min(Math.abs(a - b) % 180, 180 - (Math.abs(a - b) % 180));

// The picture keeps the points where they are and moves the origin, as centring does. Standardising also
// rescales the picture, which waits until the hand has let go.
function viewOf(stage, sheet) {
  const { memory, data } = stage;
  const { mean, scale } = preparationOf(memory.points, data.preparation);
  if (!stage.handles.held || !memory.units) memory.units = scale;
  const shown = (raw) => raw.map((value, j) => value / memory.units[j]);
  const columns = transposed([...data.corners, ...memory.points]);
  const ranges = columns.map((column, j) =>
    [Math.min(...column), Math.max(...column)].map((end) => end / memory.units[j]),
  );
  if (!stage.handles.held || !memory.ranges) memory.ranges = ranges;
  return {
    plane: sheet.plane(...memory.ranges),
    origin: shown(mean),
    shown,
    raw: (point) => point.map((value, j) => value * memory.units[j]),
    fromPrepared: (point) => shown(point.map((value, j) => value * scale[j] + mean[j])),
  };
}

// Draw a line through the origin, and return a place on it near the edge of the picture.
function drawLine({ plane, origin, fromPrepared }, degrees, style) {
  const along = unit(plus(fromPrepared(direction(toRadians(degrees))), origin, -1));
  const room = (way) =>
    Math.min(
      ...[plane.xRange, plane.yRange].map((range, j) =>
        Math.abs((range[Number(way[j] > 0)] - origin[j]) / way[j]),
      ),
    );
  const far = lengthOf([plane.xRange, plane.yRange].map(([low, high]) => high - low));
  plane.line(
    [-far, far].map((reach) => plus(origin, along, reach)),
    style,
  );
  return (share) => plus(origin, along, share * room(scaled(along, Math.sign(share))));
}

function addPoint(stage, raw) {
  const { memory } = stage;
  if (memory.points.length >= MOST_POINTS) return;
  memory.chosen = memory.points.push(raw) - 1;
  memory.edited = true;
  stage.draw();
  stage.handles.focus(`point-${memory.chosen + 1}`);
}

function removePoint(stage, i) {
  const { memory } = stage;
  if (memory.points.length <= FEWEST_POINTS) return;
  memory.points.splice(i, 1);
  Object.assign(memory, { chosen: Math.min(i, memory.points.length - 1), edited: true });
  stage.handles.focus(`point-${memory.chosen + 1}`);
}

function offerPoints(stage, { plane, shown, raw }, colour) {
  const { memory } = stage;
  memory.points.forEach((point, i) => {
    const set = (place) => {
      memory.points[i] = place;
      Object.assign(memory, { chosen: i, edited: true });
    };
    const next = () => stage.handles.focus(`point-${(memory.chosen = (i + 1) % memory.points.length) + 1}`);
    plane.handle(shown(point), {
      id: `point-${i + 1}`,
      name: `Point ${i + 1}. The arrow keys move it, Delete removes it, and Space takes the next.`,
      value: point[0],
      text: point.map((value) => withDecimals(value, 1)).join(", "),
      colour,
      small: true,
      skip: i !== memory.chosen,
      drag: (place) => set(raw(place)),
      nudge: (step) => set(plus(memory.points[i], step, 0.25)),
      release: () => (memory.chosen = Math.min(i, memory.points.length - 1)),
      remove: () => removePoint(stage, i),
      keys: { " ": next },
    });
  });
}

function offerLine(stage, { plane, origin }, place, colour) {
  const turnTo = (degrees) => stage.move("angle", (Math.round(10 * degrees) / 10 + 360) % 180);
  // A line has two ends, so the one in hand changes when the angle passes 180°.
  for (const [id, side] of [
    ["line", 1],
    ["line-far-end", -1],
  ]) {
    plane.handle(place(side * LINE_HANDLE_REACH), {
      id,
      name: "Your line. Turn it with the arrow keys.",
      value: stage.value("angle"),
      range: [0, 180],
      text: `${stage.value("angle")}°`,
      colour,
      skip: side < 0,
      drag: ([x, y]) => turnTo(toDegrees(Math.atan2(y - origin[1], x - origin[0]))),
      nudge: ([right, up]) => turnTo(stage.value("angle") + up - right),
    });
  }
}

// The best angle is a secret until the student has turned the line under this preparation.
function followAttempt(stage, degrees, best) {
  const { memory, data } = stage;
  if (memory.attempt?.preparation !== data.preparation)
    memory.attempt = { preparation: data.preparation, from: degrees };
  const { attempt } = memory;
  attempt.tried ||= degrees !== attempt.from;
  return { ...attempt, found: attempt.tried && !stage.handles.held && apart(degrees, best) <= FOUND_DEGREES };
}

function noteOn({ tried, found, revealed }, edited, name, best) {
  if (found)
    return `You have found ${name}, at ${withDecimals(best, 0)}°. Now drag one point far from the others.`;
  if (revealed || (tried && edited))
    return `The dashed line is ${name}, at ${withDecimals(best, 0)}°. Drag a point, and watch it turn.`;
  if (edited) return `The dashed line is ${name}. Double-tap to add a point or to remove one.`;
  return tried
    ? "Can you keep more? When you are done, check your line."
    : "Turn the line by a ring at its end, to keep as much as you can.";
}

const freshStart = ({ points }) => ({
  points: structuredClone(points),
  chosen: 0,
  edited: false,
  attempt: null,
});

export default staged({
  remember: freshStart,

  onDoubleTap: (stage, point) =>
    addPoint(
      stage,
      point.map((value, j) => value * stage.memory.units[j]),
    ),

  draw(stage, sheet) {
    const { colours } = sheet;
    const { memory, data } = stage;
    const degrees = stage.value("angle");
    const cast = shadow(memory.points, degrees, data.preparation);
    const attempt = followAttempt(stage, degrees, cast.bestDegrees);
    const isRaw = data.preparation === "raw";
    const view = viewOf(stage, sheet);
    const { plane } = view;

    plane.grid(view.origin);
    cast.points.forEach((point, i) =>
      plane.line([point, cast.feet[i]].map(view.fromPrepared), { colour: colours.red, width: 1.4 }),
    );
    if (attempt.found || attempt.revealed || memory.edited) {
      const place = drawLine(view, cast.bestDegrees, { colour: colours.purple, width: 3, dashed: true });
      plane.label(place(0.62), isRaw ? "best" : "PC1", {
        colour: colours.purple,
        bold: true,
        shift: [-0.9, -1],
      });
    }
    offerLine(stage, view, drawLine(view, degrees, { colour: colours.amber, width: 3 }), colours.amber);
    for (const foot of cast.feet) plane.dot(view.fromPrepared(foot), { colour: colours.amberText, size: 3 });
    for (const point of memory.points) plane.dot(view.shown(point), { colour: colours.blue, size: 6 });
    offerPoints(stage, view, colours.blue);

    const [kept, lost] = [cast.along, 1 - cast.along].map((share) => `${withDecimals(100 * share, 1)}%`);
    const strip = `<span class="shares"><b style="color: ${colours.amberText}">kept ${kept}</b><b style="color: ${colours.red}">lost ${lost}</b>
      <i style="background: linear-gradient(to right, ${colours.amber} ${kept}, ${colours.red} 0)"></i></span>`;
    // Each added point goes a little to the side of the one before.
    const addOutlier = () =>
      addPoint(stage, plus(data.outlier, [0.4, 0], Math.max(0, memory.points.length - data.points.length)));
    const buttons = [
      { label: "Check my line", act: () => (memory.attempt.revealed = true), disabled: !attempt.tried },
      { label: "Add an outlier", act: addOutlier, disabled: memory.points.length >= MOST_POINTS },
      {
        label: "Remove one",
        act: () => removePoint(stage, memory.chosen),
        disabled: memory.points.length <= FEWEST_POINTS,
      },
      { label: "Reset", act: () => Object.assign(memory, freshStart(data)) },
    ];
    return {
      note: noteOn(attempt, memory.edited, isRaw ? "the best line" : "PC1", cast.bestDegrees),
      strip,
      buttons,
    };
  },
});
