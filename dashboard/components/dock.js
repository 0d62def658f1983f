// Where the sidebar is out of sight, on a phone or behind a chart that fills the screen, one of its sliders
// at a time stays at the foot of the screen.

const NARROW = matchMedia("(max-width: 768px)"); // Streamlit's sidebar becomes a drawer at this width
const THEME = ["primary", "background", "secondary-background", "text", "border"].map(
  (name) => `--st-${name}-color`,
);

export class Dock {
  constructor(root, newRow) {
    Object.assign(this, { root, newRow });
    NARROW.addEventListener("change", this.place);
    window.addEventListener("psvd:filled", this.place);
  }

  update(specs, fill) {
    Object.assign(this, { specs: specs.filter(({ disabled }) => !disabled), fill });
    this.place();
  }

  place = () => {
    const filling = document.querySelector(".psvd-filling");
    if (!NARROW.matches && !filling) return this.remove();
    if (!this.element) this.build();
    const home = filling ?? document.body;
    const comesBefore = this.element.matches(".of-page") ? home.querySelector(":scope > .psvd-dock") : null;
    if (this.element.parentElement !== home) home.insertBefore(this.element, comesBefore);
    const look = getComputedStyle(this.root);
    for (const name of [...THEME, "font-family"])
      this.element.style.setProperty(name, look.getPropertyValue(name));
    this.choose(this.row.dataset.name);
  };

  build() {
    this.element = Object.assign(document.createElement("section"), {
      className: "psvd-dock psvd-slider-rows",
    });
    this.element.classList.toggle("of-page", !this.root.closest('[data-testid="stSidebar"]'));
    this.element.setAttribute("aria-label", "One slider at a time");
    this.choices = this.element.appendChild(
      Object.assign(document.createElement("div"), { className: "choices" }),
    );
    this.row = this.element.appendChild(this.newRow());
    this.key = this.element.appendChild(this.root.parentElement.querySelector(".psvd-key").cloneNode(true));
  }

  choose(name) {
    const chosen = this.specs.find((spec) => spec.name === name) ?? this.specs[0];
    const names = String(this.specs.map((spec) => spec.name));
    if (this.choices.dataset.names !== names) {
      this.choices.dataset.names = names;
      const button = ({ name, symbol }) =>
        Object.assign(document.createElement("button"), {
          name,
          textContent: symbol,
          onclick: () => this.choose(name),
        });
      this.choices.replaceChildren(...this.specs.map(button));
    }
    for (const button of this.choices.children)
      button.setAttribute("aria-pressed", button.name === chosen.name);
    this.key.hidden = false;
    this.key.style.visibility = chosen.outlook ? "" : "hidden"; // so that the dock keeps its height
    this.fill(this.row, chosen);
  }

  remove() {
    this.element?.remove();
    this.element = this.row = undefined;
  }

  close() {
    this.remove();
    NARROW.removeEventListener("change", this.place);
    window.removeEventListener("psvd:filled", this.place);
  }
}
