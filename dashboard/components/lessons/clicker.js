// Draws nothing. It presses the Previous and Next buttons for a presenter's clicker, which sends these keys.

const BUTTONS = { PageUp: "previous", PageDown: "next", ArrowLeft: "previous", ArrowRight: "next" };
const USES_ARROWS =
  "input, textarea, select, [role=slider], [role=radio], [role=radiogroup], [role=combobox]";

function turn(event) {
  const button = document.querySelector(`.st-key-lesson_${BUTTONS[event.key]} button`);
  const isModified = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
  // Page Up and Page Down work even on a slider, where the lecturer's last drag has left the focus.
  if (!button || isModified || (event.key.startsWith("Arrow") && event.target.closest(USES_ARROWS))) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat) button.click();
}

export default function () {
  window.addEventListener("keydown", turn, true); // adding the same listener again does nothing
}
