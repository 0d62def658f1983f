// Play, pause, step and scrub through frames. They are all in the browser, so no frame waits for the server.

import { cardOf } from "./plot.js";

const FRAME_MS = 110;

export default function (component) {
  const card = cardOf(component);
  const [back, play, forward] = card.querySelectorAll(".controls button");
  const scrub = card.querySelector(".controls input");
  const figure = JSON.parse(component.data.figure);
  const frames = JSON.parse(component.data.frames);

  const show = (index) => {
    scrub.value = index;
    const { label, traces } = frames[scrub.value];
    card.querySelector("output").textContent = scrub.ariaValueText = label;
    const data = figure.data.map((trace, i) => ({ ...trace, ...traces[i] }));
    return card.draw(JSON.stringify({ data, layout: figure.layout }));
  };
  const pause = () => {
    card.timer = clearInterval(card.timer);
    play.textContent = "Play";
  };
  const step = (by) => show(Number(scrub.value) + by);

  play.onclick = () => {
    if (card.timer) return pause();
    if (scrub.value === scrub.max) show(0);
    play.textContent = "Pause";
    const interval = frames.length < 20 ? 5 * FRAME_MS : FRAME_MS;
    card.timer = setInterval(() => (scrub.value === scrub.max ? pause() : step(1)), interval);
  };
  back.onclick = () => (pause(), step(-1));
  forward.onclick = () => (pause(), step(1));
  scrub.oninput = () => (pause(), step(0));

  pause();
  scrub.max = frames.length - 1;
  step(0);
  return () => (pause(), card.release());
}
