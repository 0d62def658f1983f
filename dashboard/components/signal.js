// Draws nothing. It carries a live figure to its chart, frames to the bus, the link to the address bar,
// or word that the page is done.

import { bus } from "./bus.js";

export const liveFigures = {}; // the latest for each chart, by its name
let linkTimer;

export default function ({ data }) {
  if (data.link) {
    // Replacing keeps a drag out of the Back button's history; waiting keeps within browsers' rate limits.
    clearTimeout(linkTimer);
    linkTimer = setTimeout(() => history.replaceState(history.state, "", `?${data.link}`), 150);
    return;
  }
  if (data.verified) return void requestAnimationFrame(bus.pageDone);
  if (data.charts) return bus.record(data);
  if (data.figure) {
    liveFigures[data.name] = data;
    document.querySelector(`[data-chart="${data.name}"]`)?.show(data.figure);
  } else {
    document.body.dataset.run = data.run;
    requestAnimationFrame(bus.pageDone); // by then, every component has had its part of this page
  }
  requestAnimationFrame(() => window.dispatchEvent(new Event("psvd:answered")));
}
