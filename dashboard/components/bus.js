// The server solves; the browser replays. With this bus, a component follows and moves any slider
// by name with no round trip:
//
//   bus.follow(element, ["r"], draw)  calls draw(name) in the next frame after one of those sliders changes.
//                                     If draw returns false it lacks the data, and the server is asked.
//   bus.value("r")                    the slider's value now, or undefined until the slider is on the page
//   bus.move("r", 3)                  moves the slider as a hand would
//   bus.rest()                        says that the hand has let go, so that the server hears at once
//
// While a follower keeps up, the server hears nothing until the hand rests.

export const bus = (window.psvdBus ??= makeBus());

function makeBus() {
  const REST_MS = 300; // a hand that has been still for this long is at rest
  const sliders = new Map(); // name: { value, allowed(value), show(), line }
  const followers = new Map(); // element: { names, draw, taped }, where `taped` are those whose frames come on the tape
  const changed = new Set();
  let hand = null; // the name of the slider that is being moved
  let restTimer, frame;

  const lines = () => [...new Set([...sliders.values()].map(({ line }) => line))];

  function following(name) {
    for (const element of followers.keys()) if (!element.isConnected) followers.delete(element);
    return [...followers.values()].filter(({ names }) => names.includes(name));
  }

  function redraw(name) {
    changed.add(name);
    frame ??= requestAnimationFrame(() => {
      const names = [...changed];
      changed.clear();
      frame = undefined;
      const results = new Map(); // a follower of several sliders is drawn once
      for (const name of names) {
        const drawn = following(name).map((follower) => {
          if (!results.has(follower)) results.set(follower, follower.draw(name));
          return results.get(follower);
        });
        const keepsUp = drawn.length > 0 && !drawn.includes(false);
        if (hand && !keepsUp) sliders.get(name)?.line.ask(name);
        else if (hand) sliders.get(name)?.line.withdraw();
      }
    });
  }

  function stir(name) {
    hand = name;
    clearTimeout(restTimer);
    // A busy page may have moves waiting. The browser hands them over before it draws the next frame.
    const timer = (restTimer = setTimeout(
      () => requestAnimationFrame(() => timer === restTimer && rest()),
      REST_MS,
    ));
  }

  function rest() {
    clearTimeout(restTimer);
    hand = null;
    for (const line of lines()) line.rest();
  }

  function move(name, wanted) {
    const slider = sliders.get(name);
    if (!slider) return;
    const value = slider.allowed(wanted);
    stir(name);
    if (value === slider.value) return;
    slider.value = value;
    slider.show();
    slider.line.note(name, value);
    document.body.dataset.checking = slider.line.group;
    redraw(name);
  }

  // The frames that the server has sent for the slider in hand. They last until a slider is next taken.
  // `values` have their final frames, and those that are `coming` will get frames without another request.
  const tape = { id: null, slider: null, charts: {}, values: new Set(), coming: new Set() };

  function take(name) {
    Object.assign(tape, {
      id: Math.random(),
      slider: name,
      charts: {},
      values: new Set(),
      coming: new Set(),
    });
  }

  // `charts` maps each chart's name to its frames by value, as JSON.
  function record({ tape: id, report, values, coming, charts }) {
    const line = lines().find((line) => line.id === report); // none, if a newer request is under way
    if (id === tape.id) {
      if (line) tape.coming = new Set(coming);
      for (const [name, frames] of Object.entries(charts)) Object.assign((tape.charts[name] ??= {}), frames);
      for (const value of values) tape.values.add(value);
      if (isAhead()) redraw(tape.slider);
    }
    if (line) requestAnimationFrame(line.free); // after the redraw, which may find the next request needless
  }

  const isOnTape = (name) =>
    tape.slider === name && [tape.values, tape.coming].some((set) => set.has(sliders.get(name).value));

  // Of frames by value, return the one for the slider's value, or else the nearest. While the server catches up,
  // a frame for a value that the hand has just passed is still newer than what is on screen.
  function nearest(frames, name) {
    const { value } = sliders.get(name);
    const distance = (key) => Math.abs(value > 0 && key > 0 ? Math.log(key / value) : key - value);
    const keys = Object.keys(frames).filter((key) => key !== "still");
    return frames[
      keys.reduce((best, key) => (distance(Number(key)) < distance(Number(best)) ? key : best), keys[0])
    ];
  }

  // Whether the sliders show something that the server has not yet been asked to verify.
  const isAhead = () => lines().some((line) => line.isAhead());

  function pageDone() {
    for (const line of lines()) line.pageDone();
    if (isAhead()) return;
    delete document.body.dataset.checking;
    window.dispatchEvent(new Event("psvd:caught-up"));
  }

  return {
    follow: (element, names, draw, taped = []) => void followers.set(element, { names, draw, taped }),
    value: (name) => sliders.get(name)?.value,
    move,
    rest,
    // The rest is for the sliders, the cards and the signals.
    ...{ sliders, lines, following, redraw, stir, tape, take, record, isOnTape, nearest, isAhead, pageDone },
  };
}
