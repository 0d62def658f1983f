// The things in a picture that can be grabbed. Each is an element of its own over the drawing, so that
// it takes the keyboard's focus, has a name for screen readers, and stops a touch from scrolling the page.
//
// A handle may also have: `range` for its value, `small`, `remove()`, `release()`, `keys` (more keys, by
// name), and `skip` to leave it out of the Tab order.

import { lengthOf, plus, scaled } from "./plane.js";

const ARROW_KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const SHIFT_FACTOR = 5;
const DOUBLE_TAP_MS = 350;
const TAP_PIXELS = 8; // a pointer that moves less than this has tapped, and not dragged

export class Handles {
  // `onChange` is called after anything that a handle did. `onDoubleTap` gets a place that has no handle.
  constructor(board, onChange, onDoubleTap) {
    Object.assign(this, {
      board,
      onChange,
      onDoubleTap,
      all: [],
      elements: new Map(),
      held: null,
      lastTap: null,
    });
    board.onpointerdown = (event) => this.press(event);
    board.onpointermove = (event) => this.move(event);
    board.onpointerup = (event) => this.lift(event);
    board.onpointercancel = () => this.letGo();
  }

  show(handles) {
    this.all = handles;
    for (const [id, element] of this.elements) {
      if (this.find(id)) continue;
      element.remove();
      this.elements.delete(id);
    }
    for (const { id, name, value, text, range = [-100, 100], colour, place, small, skip } of handles) {
      const element = this.elements.get(id) ?? this.create(id);
      Object.assign(element, {
        ariaLabel: name,
        ariaValueNow: value,
        ariaValueText: text,
        tabIndex: skip ? -1 : 0,
      });
      [element.ariaValueMin, element.ariaValueMax] = range;
      element.classList.toggle("small", Boolean(small));
      element.style.cssText = `left: ${place[0]}px; top: ${place[1]}px; color: ${colour}`;
    }
  }

  create(id) {
    const element = Object.assign(document.createElement("div"), { className: "handle", role: "slider" });
    element.dataset.handle = id;
    element.onkeydown = (event) => this.pressKey(this.find(id), event);
    this.elements.set(id, this.board.appendChild(element));
    return element;
  }

  find(id) {
    return this.all.find((handle) => handle.id === id);
  }

  focus(id) {
    this.elements.get(id)?.focus({ preventScroll: true });
  }

  placeOf({ clientX, clientY }) {
    const { left, top } = this.board.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  press(event) {
    if (!event.isPrimary || event.button) return;
    const place = this.placeOf(event);
    this.pressed = place;
    if (!event.target.dataset.handle) return;
    // Handles are larger than they look and may overlap, so the nearest one is meant.
    const distance = (handle) => lengthOf(plus(handle.place, place, -1));
    const nearest = this.all.reduce((best, handle) => (distance(handle) < distance(best) ? handle : best));
    this.held = { id: nearest.id, offset: plus(nearest.place, place, -1) };
    this.board.setPointerCapture(event.pointerId);
    this.board.classList.add("held");
    event.preventDefault();
    this.focus(nearest.id);
  }

  move(event) {
    const handle = event.isPrimary && this.find(this.held?.id);
    if (!handle) return;
    handle.drag(handle.panel.fromPixels(plus(this.placeOf(event), this.held.offset)));
    this.onChange();
  }

  // Touch screens do not all send "dblclick", so two taps are recognised here.
  lift(event) {
    if (!event.isPrimary || !this.pressed) return;
    const place = this.placeOf(event);
    const near = (other, pixels) => lengthOf(plus(place, other, -1)) < pixels;
    const isTap = near(this.pressed, TAP_PIXELS);
    const isSecond =
      isTap &&
      event.timeStamp - this.lastTap?.time < DOUBLE_TAP_MS &&
      near(this.lastTap.place, 3 * TAP_PIXELS);
    this.lastTap = isTap && !isSecond ? { place, time: event.timeStamp } : null;
    if (isSecond && this.held) this.find(this.held.id)?.remove?.();
    else if (isSecond) this.onDoubleTap(place);
    this.letGo();
  }

  letGo() {
    this.find(this.held?.id)?.release?.();
    this.held = this.pressed = null;
    this.board.classList.remove("held");
    this.onChange();
  }

  pressKey(handle, event) {
    const arrow = ARROW_KEYS[event.key];
    const other = { Delete: handle.remove, Backspace: handle.remove, ...handle.keys }[event.key];
    if (event.altKey || event.ctrlKey || event.metaKey || !(arrow || other)) return;
    event.preventDefault();
    if (arrow) handle.nudge(scaled(arrow, event.shiftKey ? SHIFT_FACTOR : 1));
    else other();
    this.onChange();
  }
}
