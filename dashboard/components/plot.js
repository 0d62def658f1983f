// Shared by chart.js and player.js: a titled card that holds one Plotly figure and updates it in place.

import { offerExport } from "./export.js";
import { keepLabelsApart } from "./labels.js";
import { offerFullScreen } from "./screen.js";

let plotlyLoaded, webGLWorks;

function loadPlotly(url) {
  plotlyLoaded ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onerror: reject });
    script.onload = () => resolve(window.Plotly);
    document.head.append(script);
  });
  return plotlyLoaded;
}

export const hasWebGL = () => (webGLWorks ??= Boolean(document.createElement("canvas").getContext("webgl")));

// Figures arrive in the colours of paper. A dark page swaps those that would not read on it.
function themed(card, json, darkColours) {
  const background = getComputedStyle(card).getPropertyValue("--st-background-color").trim();
  const isDark = parseInt(background.slice(1, 3), 16) < 128;
  return isDark
    ? json.replace(/"(#[0-9a-f]{6})"/g, (all, colour) => `"${darkColours[colour] ?? colour}"`)
    : json;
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
    if (!hasWebGL()) trace.type = "scatter";
  }
  if (matchMedia("(pointer: coarse)").matches && !layout.scene) layout.dragmode = false;
  if (PHONE.matches) merge(layout, layout.meta.phone);
}

// A legend at the side that is taller than the plot would scroll, and hide its end. So it goes on top.
function fitLegend(plot, { data, layout }) {
  const entries = data.filter(({ name, showlegend }) => name && showlegend !== false).length;
  const needed = (entries + 3) * 1.7 * layout.font.size; // a line each, the title and the margins
  if (!layout.legend || layout.legend.orientation === "h" || needed <= plot.clientHeight) return;
  const font = { size: 13 };
  const onTop = {
    orientation: "h",
    x: 0,
    xanchor: "left",
    y: 1,
    yanchor: "bottom",
    maxheight: 0.5,
    indentation: -15,
  };
  merge(layout, { legend: { ...onTop, tracegroupgap: 0, font, title: { side: "left", font } } });
}

// The drawing is an image, whose text alternative states its finding. Plotly's buttons lie outside it.
function describe(card, { title, note, finding }) {
  const [drawing, ...overlays] = card.querySelectorAll(".plot .main-svg");
  drawing?.setAttribute("role", "img");
  drawing?.setAttribute("aria-label", [`${title}.`, finding || note].join(" ").trim());
  for (const overlay of overlays) overlay.setAttribute("aria-hidden", "true");
}

export function caption(card, { title, note }) {
  const [heading, line] = [card.querySelector("h2"), card.querySelector(":scope > p")];
  if (title !== undefined && heading.textContent !== title) heading.textContent = title;
  if (note !== undefined && line.textContent !== note) line.textContent = line.title = note;
}

export function announce(card) {
  card.dataset.draws = Number(card.dataset.draws ?? 0) + 1;
  card.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
}

// Plotly drops a zoom when a figure brings a new range. For axes with `uirevision: false`, the card keeps it.
function keepZoom(card, plot, { layout }) {
  for (const axis of card.zoomed) {
    if (layout[axis]?.uirevision !== false) card.zoomed.delete(axis);
    else Object.assign(layout[axis], { range: plot._fullLayout[axis].range, autorange: false });
  }
}

function watchZoom(card, plot) {
  plot.on("plotly_relayout", (changes) => {
    for (const axis of ["xaxis", "yaxis"]) {
      const isReset = `${axis}.autorange` in changes || `${axis}.range` in changes;
      if (`${axis}.range[0]` in changes || `${axis}.range[1]` in changes) card.zoomed.add(axis);
      else if (isReset && card.zoomed.delete(axis)) card.drawn = undefined;
    }
    if (!card.drawn) card.draw(card.figure); // Plotly resets to the first figure's range, not this one's
  });
}

// Tell a grid of cards how far down the page it starts, so that it can take the rest of the window.
// CSS could do this with :has(), but that makes each of Plotly's drawings several times slower.
function fitToWindow(grid) {
  if (!grid || grid.fitter) return;
  const page = grid.closest('[data-testid="stMainBlockContainer"]');
  const fit = () => {
    const top = grid.getBoundingClientRect().top - page.getBoundingClientRect().top;
    if (grid.isConnected) grid.style.setProperty("--top", `${Math.ceil(top)}px`);
    else grid.fitter.disconnect();
  };
  grid.fitter = new ResizeObserver(() => requestAnimationFrame(fit));
  grid.fitter.observe(page);
  fit();
}

export function cardOf({ parentElement, data }) {
  const card = parentElement.querySelector(".psvd-card");
  const plot = card.querySelector(".plot");
  card.dataset.chart = data.name;
  card.style.setProperty("--height", data.height);
  fitToWindow(card.closest(".st-key-quadrants"));
  offerExport(card, card.querySelector("header .export"));
  offerFullScreen(card, card.querySelector("header .fill"));
  card.zoomed ??= new Set();
  card.themed = (json) => themed(card, json, JSON.parse(data.dark));
  card.draw = async (json) => {
    card.figure = json;
    const Plotly = await loadPlotly(data.plotly);
    const text = card.themed(card.figure); // the newest figure, if more came meanwhile
    if (text === card.drawn || !card.isConnected) return;
    const figure = JSON.parse(text);
    card.drawn = text;
    card.forPhone = PHONE.matches;
    suitToDevice(figure);
    fitLegend(plot, figure);
    keepZoom(card, plot, figure);
    const isNew = !plot.data;
    caption(card, figure.layout.meta);
    const buttons = figure.layout.scene ? ["resetCameraLastSave3d"] : ["zoom2d", "pan2d", "resetScale2d"];
    if (data.selectable && !figure.layout.scene) buttons.unshift("lasso2d");
    // Any config makes Plotly start the chart afresh, so it is passed only when the buttons change.
    if (!plot.data || card.buttons !== String(buttons)) {
      card.buttons = String(buttons);
      figure.config = { displaylogo: false, showTips: false, modeBarButtons: [buttons] };
    }
    await Plotly.react(plot, figure);
    if (isNew && plot.on) watchZoom(card, plot);
    keepLabelsApart(plot);
    describe(card, figure.layout.meta);
    announce(card);
  };
  card.resizer ??= new ResizeObserver(() => {
    const { width, height } = plot._fullLayout ?? {};
    const changed = Math.abs(width - plot.clientWidth) > 1 || Math.abs(height - plot.clientHeight) > 1;
    if (card.drawn && card.forPhone !== PHONE.matches) {
      card.drawn = undefined; // the phone has been turned
      // When a legend changes sides, Plotly places it by the old margins until it is drawn again.
      card.draw(card.figure).then(() => plot.data && window.Plotly.redraw(plot));
    }
    if (changed && plot.clientWidth)
      window.Plotly.relayout(plot, { autosize: true }).then(() => card.resized?.());
  });
  card.resizer.observe(plot);
  card.release = () => {
    card.resizer.disconnect();
    window.Plotly?.purge(plot); // a page has only a few WebGL contexts
    card.zoomed.clear();
    card.drawn = card.listening = undefined;
  };
  return card;
}
