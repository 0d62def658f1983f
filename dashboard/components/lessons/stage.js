// The card of a lesson. It redraws the lesson's picture whenever a slider or a handle moves.
//
// A lesson is { remember(data), draw(stage, sheet), onDoubleTap(stage, point) }, of which only `draw` is needed.
// `draw` paints the sheet, and returns { note, strip, buttons }: a sentence that states what the picture
// shows, some HTML to go beside it, and [{ label, act, disabled }].

import { bus } from "../bus.js";
import { announceDrawing, coloursOf, offerToFill } from "./card.js";
import { Handles } from "./handles.js";
import { Sheet } from "./sheet.js";

const SAVED_PICTURE = { width: 1000, height: 620, em: 18, pngScale: 3 };

// What a student has done in each lesson's picture. It lasts while they look at other pages.
const memories = {};

class Stage {
  constructor(card, lesson, data) {
    Object.assign(this, { card, lesson, board: card.querySelector(".board"), playing: null });
    this.memory = memories[data.name] ??= lesson.remember?.(data) ?? {};
    const onDoubleTap = (place) => lesson.onDoubleTap?.(this, this.sheet.panels[0].fromPixels(place));
    this.handles = new Handles(this.board, () => this.request(), onDoubleTap);
    this.resizer = new ResizeObserver(() => this.refit());
    this.resizer.observe(this.board);
    for (const button of card.querySelectorAll("[data-format]"))
      button.onclick = () => this.save(button.dataset.format);
  }

  update(data) {
    this.data = data;
    this.card.dataset.lesson = data.name;
    this.card.querySelector("h2").textContent = data.title;
    offerToFill(this.card);
    bus.follow(this.card, data.sliders, () => void this.draw());
    this.refit();
  }

  value(name) {
    return bus.value(this.data.prefix + name);
  }

  move(name, value) {
    bus.move(this.data.prefix + name, Number(value.toFixed(2)));
  }

  // Move a slider smoothly to `end`. `pace(value)` is in the slider's units a second.
  play(name, end, pace) {
    const run = (this.playing = { value: this.value(name), set: this.value(name), time: performance.now() });
    const advance = () => {
      if (this.playing !== run) return;
      const wasGrabbed = this.value(name) !== run.set;
      if (wasGrabbed || !this.card.isConnected) return this.pause();
      const seconds = Math.min((performance.now() - run.time) / 1000, 0.1);
      Object.assign(run, {
        value: Math.min(end, run.value + seconds * pace(run.value)),
        time: performance.now(),
      });
      this.move(name, run.value);
      run.set = this.value(name);
      if (run.value < end) requestAnimationFrame(advance);
      else this.pause();
    };
    advance();
  }

  pause() {
    this.playing = null;
    this.request();
  }

  request() {
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  // Measuring makes the browser lay the page out, so it is not done in every frame.
  measure() {
    const { card, board, data } = this;
    const em = parseFloat(getComputedStyle(board).fontSize);
    return {
      width: board.clientWidth,
      height: board.clientHeight,
      em,
      colours: coloursOf(card, data.colours),
    };
  }

  refit() {
    this.look = undefined;
    this.request();
  }

  draw() {
    this.frame = cancelAnimationFrame(this.frame);
    const { card, board, data } = this;
    const { width, height, em, colours } = (this.look ??= this.measure());
    if (!width || data.sliders.some((name) => bus.value(name) === undefined)) return;
    this.sheet = new Sheet(width, height, em, colours);
    const { note, strip = "", buttons = [] } = this.lesson.draw(this, this.sheet);
    this.showPictures(this.sheet.pictures);
    this.handles.show(this.sheet.handles);
    this.showButtons(buttons);
    const picture = board.querySelector("svg");
    if (!this.sheet.showIn(picture) && note === this.note) return;
    this.note = note;
    picture.setAttribute("aria-label", `${data.title}. ${note}`);
    card.querySelector("footer p").textContent = note;
    if (strip) card.querySelector(".strip").innerHTML = strip;
    announceDrawing(card);
  }

  showPictures(pictures) {
    for (const old of this.board.querySelectorAll("canvas"))
      if (!pictures.some(({ canvas }) => canvas === old)) old.remove();
    for (const { canvas, x, y, width, height } of pictures) {
      canvas.style.cssText = `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
      if (canvas.parentElement !== this.board) this.board.append(canvas);
    }
  }

  // The elements are kept from frame to frame, so that the one with the focus does not lose it.
  showButtons(buttons) {
    const row = this.card.querySelector(".actions");
    buttons.forEach(({ label, act, disabled = false }, i) => {
      const button = row.children[i] ?? row.appendChild(document.createElement("button"));
      if (button.textContent !== label) button.textContent = label;
      button.disabled = disabled;
      button.onclick = () => (act(), this.request());
    });
  }

  // Save the picture on white, at a size that suits a slide.
  async save(format) {
    const { width, height, em, pngScale } = SAVED_PICTURE;
    const sheet = new Sheet(width, height, em, this.data.colours.light);
    this.lesson.draw(this, sheet);
    this.request(); // a lesson may have fitted its view to that sheet
    const images = sheet.pictures.map(
      (at) =>
        `<image href="${at.canvas.toDataURL()}" x="${at.x}" y="${at.y}" width="${at.width}" height="${at.height}"/>`,
    );
    const file = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Helvetica, Arial, sans-serif">
      <rect width="100%" height="100%" fill="white"/>${sheet.svg()}${images.join("")}</svg>`;
    let address = `data:image/svg+xml,${encodeURIComponent(file)}`;
    if (format === "png") {
      const image = Object.assign(new Image(), { src: address });
      await image.decode();
      const canvas = Object.assign(document.createElement("canvas"), {
        width: pngScale * width,
        height: pngScale * height,
      });
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      address = canvas.toDataURL();
    }
    Object.assign(document.createElement("a"), {
      href: address,
      download: `${this.data.name}.${format}`,
    }).click();
  }

  close() {
    this.resizer.disconnect();
    this.handles.show([]);
    this.playing = null;
    cancelAnimationFrame(this.frame);
  }
}

// Turn a lesson into a Streamlit component.
export const staged =
  (lesson) =>
  ({ parentElement, data }) => {
    const card = parentElement.querySelector(".psvd-stage");
    (card.stage ??= new Stage(card, lesson, data)).update(data);
    return () => {
      card.stage?.close();
      card.stage = undefined;
    };
  };
