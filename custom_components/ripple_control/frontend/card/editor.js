// The card's visual editor.

import { element, fire } from "./dom.js";
import { allLoads, findLoad } from "./load.js";
import { PAST_HOURS, pastHours } from "./settings.js";
import { wordsOf } from "./words.js";

export class RippleControlCardEditor extends HTMLElement {
  #form = element("ha-form");
  #config;
  #hass;

  constructor() {
    super();
    this.#form.addEventListener("value-changed", ({ detail }) => fire(this, "config-changed", { config: detail.value }));
  }

  setConfig(config) {
    this.#config = config;
    this.#fill();
  }

  set hass(hass) {
    this.#hass = this.#form.hass = hass;
    const words = !this.contains(this.#form) && wordsOf(hass);
    if (words) this.#build(hass, words);
  }

  #build(hass, words) {
    const { min, max } = PAST_HOURS;
    this.#form.computeLabel = ({ name }) => words.say(`field_${name}`);
    this.#form.schema = [
      { name: "entity", required: true, selector: { entity: { include_entities: allLoads(hass) } } },
      { name: "name", selector: { text: {} } },
      { name: "past_hours", selector: { number: { min, max, mode: "slider" } } },
    ];
    this.#fill();
    this.append(this.#form);
  }

  #fill() {
    if (!this.#config || !this.#hass) return;
    const entity = findLoad(this.#hass, this.#config.entity)?.status ?? this.#config.entity;
    this.#form.data = { ...this.#config, entity, past_hours: pastHours(this.#config) };
  }
}
