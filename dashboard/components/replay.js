// Let a chart follow sliders, by choosing among frames that the server has computed.
//
// A frame is JSON: a whole figure, which Plotly draws, or { sketch: [traces], note, labels, reach } for sketch.js.
// Frames come with the page (`ahead`), or on the bus's tape once a slider is taken (`taped`).
// A `blend` is one sketch for all values, whose traces move in proportion to their sliders.

import { bus } from "./bus.js";
import { announce, caption } from "./plot.js";
import { moved, Sketch, unpack } from "./sketch.js";

const MOST_PARSED = 1000;

export function replay(card, { name, ahead = {}, taped: names = "", blend }) {
  const taped = names.split(" ").filter(Boolean);
  const plot = card.querySelector(".plot");
  const sketch = (card.sketch ??= new Sketch(plot));
  const parsed = new Map();
  card.stopReplay?.();

  const framesFor = (slider) =>
    ahead[slider] ?? (bus.tape.slider === slider ? bus.tape.charts[name] : null) ?? {};

  async function parse(json) {
    if (!json.startsWith('{"sketch"')) return {};
    const frame = JSON.parse(card.themed(json), unpack);
    for (const trace of frame.sketch.filter(({ source }) => source)) {
      trace.picture = Object.assign(new Image(), { src: trace.source });
      await trace.picture.decode();
    }
    return frame;
  }

  function parsedOnce(json) {
    if (parsed.size > MOST_PARSED) parsed.clear();
    if (!parsed.has(json)) parsed.set(json, parse(json));
    return parsed.get(json);
  }

  // `still` is the figure to sketch on, if that is not the one at rest.
  async function showFrame(json, still) {
    const turn = (card.turn = (card.turn ?? 0) + 1);
    const isWanted = () => card.replayed && turn >= (card.shownTurn ?? 0) && plot._fullLayout;
    card.replayed = [json, still];
    const frame = await parsedOnce(json);
    if (!isWanted()) return;
    card.shownTurn = turn;
    const figure = frame.sketch ? still : json;
    if (figure && figure !== card.figure) {
      sketch.restore();
      await card.draw(figure);
    }
    if (frame.reach) await widen(frame.reach);
    if (!frame.sketch || !isWanted()) return;
    sketch.draw(
      frame.sketch.map((trace) => moved(trace, bus.value)),
      frame.labels,
    );
    caption(card, frame);
    announce(card);
  }

  // An axis only grows during a drag, and not at all if the user has zoomed it.
  async function widen(reach) {
    for (const [axis, range] of Object.entries(reach)) {
      const [low, high] = plot._fullLayout[axis].range;
      if (card.zoomed.has(axis) || (range[0] >= low - 1e-9 && range[1] <= high + 1e-9)) continue;
      card.drawn = undefined; // so that the next figure is drawn, even if it is the same as the last
      const wider = [Math.min(low, range[0]), Math.max(high, range[1])];
      const ticks = plot._fullLayout[axis].tickmode === "linear" ? { [`${axis}.tickmode`]: "auto" } : {};
      await window.Plotly.update(plot, {}, { [`${axis}.range`]: wider, ...ticks });
    }
  }

  function follow(slider) {
    if (!bus.isAhead()) return true;
    if (blend?.sliders.includes(slider)) return void showFrame(blend.frame);
    const frames = framesFor(slider);
    Object.values(frames).forEach(parsedOnce); // so that their images are decoded before the hand gets there
    const frame = bus.nearest(frames, slider);
    if (frame && frame !== card.replayed?.[0]) showFrame(frame, frames.still);
    return slider in ahead || bus.isOnTape(slider);
  }

  const end = () => {
    if (card.replayed) card.show(card.served);
  };
  card.resized = () => card.replayed && showFrame(...card.replayed);

  // Draw the server's figure. It takes over from the frames unless the hand has moved on.
  card.show = async (json) => {
    card.served = json;
    if (card.replayed && bus.isAhead()) return;
    card.replayed = undefined;
    sketch.restore();
    await card.draw(json);
    if (card.replayed) return showFrame(...card.replayed); // the hand moved on meanwhile
    sketch.clear();
    if (plot.layout) caption(card, plot.layout.meta);
  };

  bus.follow(card, [...Object.keys(ahead), ...taped, ...(blend?.sliders ?? [])], follow, taped);
  window.addEventListener("psvd:caught-up", end);
  card.stopReplay = () => window.removeEventListener("psvd:caught-up", end);
}
