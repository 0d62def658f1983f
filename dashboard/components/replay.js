// Let a chart follow sliders, by choosing among frames that the server has computed.
//
// A frame is JSON: a whole figure, which Plotly draws, or { sketch: [traces], note, labels, reach } for sketch.js.
// Frames come with the page (`ahead`), or on the bus's tape once a slider is taken (`taped`).

function replay(card, { name, ahead = {}, taped = [] }) {
  const plot = card.querySelector(".plot");
  const sketch = (card.sketch ??= new Sketch(plot));
  const parsed = new Map();
  card.stopReplay?.();

  const framesFor = (slider) => ahead[slider] ?? (bus.tape.slider === slider ? bus.tape.charts[name] : null) ?? {};

  async function parse(json) {
    const frame = JSON.parse(card.themed(json), (key, value) => (json.startsWith('{"sketch"') ? unpack(key, value) : value));
    for (const trace of frame.sketch?.filter(({ source }) => source) ?? []) {
      trace.picture = Object.assign(new Image(), { src: trace.source });
      await trace.picture.decode();
    }
    return frame;
  }

  function parsedOnce(json) {
    if (!parsed.has(json)) parsed.set(json, parse(json));
    return parsed.get(json);
  }

  async function showFrame(json, still = '{"sketch":[]}') {
    const turn = (card.turn = (card.turn ?? 0) + 1);
    card.replayed = [json, still];
    const [frame, behind] = await Promise.all([parsedOnce(json), parsedOnce(still)]);
    if (!card.replayed || turn < card.shownTurn || !plot._fullLayout) return;
    card.shownTurn = turn;
    if (!frame.sketch) return card.draw(json);
    await widen(frame.reach ?? {});
    if (!card.replayed) return;
    sketch.draw([...behind.sketch, ...frame.sketch], frame.labels);
    caption(card, frame);
    announce(card);
  }

  // An axis only grows during a drag, and not at all if the user has zoomed it.
  async function widen(reach) {
    for (const [axis, range] of Object.entries(reach)) {
      const isZoomed = Object.keys(plot._fullLayout._preGUI ?? {}).some((key) => key.startsWith(`${axis}.`));
      const [low, high] = plot._fullLayout[axis].range;
      if (isZoomed || (range[0] >= low - 1e-9 && range[1] <= high + 1e-9)) continue;
      card.drawn = undefined; // so that the next figure is drawn, even if it is the same as the last
      const wider = [Math.min(low, range[0]), Math.max(high, range[1])];
      await window.Plotly.relayout(plot, { [`${axis}.range`]: wider });
    }
  }

  // A frame for a value that the hand has just passed is still newer than what is on screen.
  function follow(slider) {
    if (!bus.isAhead()) return true;
    const frames = framesFor(slider);
    const value = bus.value(slider);
    const distance = (other) => Math.abs(value > 0 && other > 0 ? Math.log(other / value) : other - value);
    const known = Object.keys(frames).filter((key) => key !== "still");
    const nearest = known.reduce((best, key) => (distance(Number(key)) < distance(Number(best)) ? key : best), known[0]);
    if (nearest !== undefined && frames[nearest] !== card.replayed?.[0]) showFrame(frames[nearest], frames.still);
    return Number(nearest) === value;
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
    if (card.replayed) return;
    sketch.clear();
    if (plot.layout) caption(card, plot.layout.meta);
  };

  bus.follow(card, [...Object.keys(ahead), ...taped], follow);
  window.addEventListener("psvd:caught-up", end);
  card.stopReplay = () => window.removeEventListener("psvd:caught-up", end);
}
