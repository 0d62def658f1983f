// A chart that keeps its zoom, camera and selection, and reports picked points and clicked cells.

import { cardOf } from "./plot.js";
import { replay } from "./replay.js";
import { liveFigures } from "./signal.js";

export default function (component) {
  const card = cardOf(component);
  const plot = card.querySelector(".plot");
  const { name, figure, serial } = component.data;
  card.component = component;

  const pick = (points) => {
    const rows = points.map((point) => point.customdata).filter(Number.isInteger);
    card.component.setStateValue("picked", { scope: card.component.data.selectable, rows });
  };
  // A live update may have overtaken this first figure.
  const live = liveFigures[name];
  replay(card, component.data);
  card.show(serial && live?.serial === serial ? live.figure : figure).then(() => {
    if (card.listening || !plot.on) return;
    card.listening = true;
    plot.on(
      "plotly_selected",
      (event) => card.component.data.selectable && event?.points && pick(event.points),
    );
    plot.on("plotly_deselect", () => card.component.data.selectable && pick([]));
    plot.on("plotly_click", ({ points }) => {
      if (card.component.data.selectable) pick(points.slice(0, 1));
      if (card.component.data.clickable)
        card.component.setTriggerValue("clicked", [points[0].x, points[0].y]);
    });
  });
  return () => (card.stopReplay(), card.release());
}
