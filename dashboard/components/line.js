// The line from a group of sliders to the server. One report is under way at a time, and the next carries
// only the newest positions, so stale work never queues.
//
// A report made during a drag names the slider in hand, and the server may answer it with frames alone.
// A report made at rest is answered with the verified page.

import { bus } from "./bus.js";

const PATIENCE_MS = { drag: 1000, rest: 350 }; // report again after this long, even with no answer

export class Line {
  changes = {}; // the values that the server has not confirmed
  id = null; // of the latest report
  seen = null; // the latest report that the server has read
  unsent = false;
  waiting = false;
  inDrag = false; // whether the latest report was made during a drag
  due = null; // the report to make when the line is free: { dragged }

  constructor(group) {
    this.group = group;
    window.addEventListener("psvd:answered", this.free);
  }

  note(name, value) {
    this.changes[name] = value;
    this.unsent = true;
  }

  // Nothing in the browser can show this slider's value, so the server must.
  ask(dragged, evenUnmoved = false) {
    if (!this.unsent && !evenUnmoved) return;
    this.due = { dragged };
    this.send();
  }

  // The browser can show the value after all.
  withdraw() {
    if (this.due?.dragged) this.due = null;
  }

  rest() {
    if (!this.unsent && !this.inDrag) return void (this.due = null);
    this.due = { dragged: null };
    if (this.inDrag)
      this.free(); // frames are no use any more
    else this.send();
  }

  send() {
    if (this.waiting || !this.due) return;
    const { dragged } = this.due;
    Object.assign(this, {
      id: Math.random(),
      waiting: true,
      unsent: false,
      inDrag: Boolean(dragged),
      due: null,
    });
    this.timer = setTimeout(this.free, dragged ? PATIENCE_MS.drag : PATIENCE_MS.rest);
    bus.tape.coming.clear(); // this report ends the server's work on the last
    const has = dragged ? [...bus.tape.values] : [];
    this.report("moved", { id: this.id, values: { ...this.changes }, dragged, tape: bus.tape.id, has });
  }

  free = () => {
    clearTimeout(this.timer);
    this.waiting = false;
    this.send();
  };

  // Until the server has seen the latest report, the hand on the slider is right and the server is behind.
  confirm(seen) {
    this.seen = seen;
    if (seen === this.id && !this.unsent) this.changes = {};
  }

  pageDone() {
    if (this.seen === this.id) this.inDrag = false; // the server drew the whole page after all
  }

  isAhead() {
    return this.unsent || this.inDrag || (this.id !== null && this.seen !== this.id);
  }

  close() {
    clearTimeout(this.timer);
    window.removeEventListener("psvd:answered", this.free);
  }
}
