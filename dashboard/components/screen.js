// A button that makes an element fill the screen, and brings it back. Escape brings it back too.

export function offerFullScreen(element, button) {
  const fill = (filling) => {
    element.classList.toggle("psvd-filling", filling);
    button.setAttribute("aria-pressed", filling);
    window.dispatchEvent(new Event("psvd:filled"));
  };
  const isFilling = () => element.classList.contains("psvd-filling");
  button.onclick = () => {
    fill(!isFilling());
    // Where the browser refuses, as on an iPhone, the element still fills the window.
    if (isFilling()) element.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  };
  element.onfullscreenchange = () => document.fullscreenElement || fill(false);
  element.onkeydown = ({ key }) => {
    if (key === "Escape" && isFilling()) button.click();
  };
}
