// What the lessons' cards and the Factors card share: their colours, their matrices, and filling the screen.

import { offerFullScreen } from "../screen.js";

export function coloursOf(card, { light, dark }) {
  const background = getComputedStyle(card).getPropertyValue("--st-background-color").trim();
  return parseInt(background.slice(1, 3), 16) < 128 ? dark : light;
}

// The container around the card fills the screen, so that the sliders come along.
export function offerToFill(card) {
  const room = card.closest(".st-key-stage");
  const button = card.querySelector(".fill");
  for (const name of ["--st-background-color", "--st-text-color"]) {
    room.style.setProperty(name, getComputedStyle(card).getPropertyValue(name));
  }
  button.setAttribute("aria-pressed", room.classList.contains("psvd-filling"));
  offerFullScreen(room, button);
}

export function announceDrawing(card) {
  card.dataset.draws = Number(card.dataset.draws ?? 0) + 1;
  card.dispatchEvent(new Event("psvd:drawn", { bubbles: true }));
}

// Undoes `packed` in __init__.py.
export function unpackedRows({ width, bytes, entries }) {
  const all = new (bytes === 4 ? Float32Array : Float64Array)(
    Uint8Array.from(atob(entries), (letter) => letter.charCodeAt()).buffer,
  );
  return Array.from({ length: all.length / width }, (_, i) => all.subarray(i * width, (i + 1) * width));
}

export const largestOf = (rows) =>
  rows.reduce((most, row) => row.reduce((best, value) => Math.max(best, Math.abs(value)), most), 0);
