// Shared by chart.js and player.js: a titled card that holds one Plotly figure and updates it in place.

function loadPlotly(url) {
  window.psvdPlotly ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return window.psvdPlotly;
}

// Figures arrive in the colours of paper. A dark page swaps those that would not read on it.
function themed(card, json, darkColours) {
  const background = getComputedStyle(card).getPropertyValue("--st-background-color").trim();
  const isDark = parseInt(background.slice(1, 3), 16) < 128;
  return isDark ? json.replace(/"(#[0-9a-f]{6})"/g, (all, colour) => `"${darkColours[colour] ?? colour}"`) : json;
}

const PHONE = matchMedia("(max-width: 640px)");

function merge(target, changes) {
  for (const [key, value] of Object.entries(changes)) {
    if (value?.constructor === Object) merge((target[key] ??= {}), value);
    else target[key] = value;
  }
}

// Without WebGL, draw large scatters the slow way. On a touch screen, let a swipe scroll the page.
function suitToDevice({ data, layout }) {
  for (const trace of data.filter(({ type }) => type === "scattergl")) {
    window.psvdHasWebGL ??= Boolean(document.createElement("canvas").getContext("webgl"));
    if (!window.psvdHasWebGL) trace.type = "scatter";
  }
  if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
  if (PHONE.matches) merge(layout, layout.meta.phone);
}

// Whether two figures differ by less than a pixel, as two converged runs of one problem do.
function looksAlike(a, b) {
  if (a?.bdata && b?.bdata && a.bdata !== b.bdata) {
    if (a.dtype !== "f8" || b.dtype !== "f8" || a.bdata.length !== b.bdata.length) return false;
    const [x, y] = [a, b].map(({ bdata }) => new Float64Array(Uint8Array.from(atob(bdata), (c) => c.charCodeAt()).buffer));
    const span = Math.max(...x) - Math.min(...x);
    // A positive array may be on a log axis, where its smallest entries count as much as the largest.
    const positive = x.every((value) => value > 0);
    return x.every((value, i) => Math.abs(value - y[i]) <= 3e-4 * (positive ? Math.min(span, value) : span));
  }
  if (typeof a === "number" && typeof b === "number") return Math.abs(a - b) <= 1e-4 * Math.abs(a);
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return a === b;
  return Object.keys(a).length === Object.keys(b).length && Object.keys(a).every((key) => looksAlike(a[key], b[key]));
}

// Save the figure on white, with the view that is on screen, and as vectors where that is bearable.
async function save(card, format) {
  const { data, layout } = JSON.parse(card.figure);
  const plot = card.querySelector(".plot");
  const points = plot._fullData.reduce((sum, trace) => sum + (trace.x?.length ?? 0), 0);
  data.forEach((trace, i) => {
    if (trace.type === "scattergl" && points <= 20000) trace.type = "scatter";
    trace.visible = plot.data[i].visible;
  });
  for (const axis of ["xaxis", "yaxis"]) {
    if (plot.layout[axis]?.autorange === false) layout[axis].range = plot.layout[axis].range;
  }
  if (layout.scene) layout.scene.camera = plot.layout.scene.camera;
  Object.assign(layout, { paper_bgcolor: "white", plot_bgcolor: "white" });
  Object.assign(layout.font, { family: "Helvetica, Arial, sans-serif", size: 15 });
  const size = { width: 900, height: 600, scale: format === "png" ? 3 : 1 };
  await window.Plotly.downloadImage({ data, layout }, { format, filename: card.dataset.chart, ...size });
}

function cardOf({ parentElement, data }) {
  const card = parentElement.querySelector(".psvd-card");
  const plot = card.querySelector(".plot");
  card.dataset.chart = data.name;
  card.style.setProperty("--height", data.height);
  for (const button of card.querySelectorAll("[data-format]")) button.onclick = () => save(card, button.dataset.format);
  card.draw = async (json) => {
    card.figure = json;
    const Plotly = await loadPlotly(data.plotly);
    const text = themed(card, card.figure, data.dark); // the newest figure, if more came meanwhile
    if (text === card.drawn || !card.isConnected) return;
    const figure = JSON.parse(text);
    // A change too small to see waits until the pointer comes to read the exact values.
    const unread = card.drawn && !plot.matches(":hover") && plot.layout?.xaxis?.autorange !== false;
    if (unread && text.length < 3e5 && looksAlike(JSON.parse(card.drawn), figure)) return;
    card.drawn = text;
    card.forPhone = PHONE.matches;
    suitToDevice(figure);
    const { title, note } = figure.layout.meta;
    card.querySelector("h2").textContent = plot.ariaLabel = title;
    card.querySelector("p").textContent = card.querySelector("p").title = note;
    const buttons = figure.layout.scene ? ["resetCameraLastSave3d"] : ["zoom2d", "pan2d", "resetScale2d"];
    if (data.selectable && !figure.layout.scene) buttons.unshift("lasso2d");
    // Any config makes Plotly start the chart afresh, so it is passed only when the buttons change.
    if (!plot.data || card.buttons !== String(buttons)) {
      card.buttons = String(buttons);
      figure.config = { displaylogo: false, showTips: false, modeBarButtons: [buttons] };
    }
    await Plotly.react(plot, figure);
    card.dataset.draws = Number(card.dataset.draws ?? 0) + 1;
    card.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
  };
  plot.onmouseenter = () => card.draw(card.figure);
  card.resizer ??= new ResizeObserver(() => {
    const { width, height } = plot._fullLayout ?? {};
    const changed = Math.abs(width - plot.clientWidth) > 1 || Math.abs(height - plot.clientHeight) > 1;
    if (card.drawn && card.forPhone !== PHONE.matches) {
      card.drawn = undefined; // the phone has been turned
      // When a legend changes sides, Plotly places it by the old margins until it is drawn again.
      card.draw(card.figure).then(() => plot.data && window.Plotly.redraw(plot));
    }
    if (changed && plot.clientWidth) window.Plotly.relayout(plot, { autosize: true });
  });
  card.resizer.observe(plot);
  card.release = () => {
    card.resizer.disconnect();
    window.Plotly?.purge(plot); // a page has only a few WebGL contexts
    card.drawn = card.listening = undefined;
  };
  return card;
}
