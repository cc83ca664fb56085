// "Why is the water cold?"

import { element, fold, show } from "./dom.js";
import { hasValue } from "./load.js";

export class Cold {
  #title = element("span");
  #answer = element("p");
  #advice = element("p", { class: "advice" });
  #hint = element("p");
  #urgent = false;
  root = fold("cold", this.#title, this.#answer, this.#advice, this.#hint);

  update({ hass, words, load }) {
    const [why, shedding] = [hass.states[load.whyCold], hass.states[load.shedding]];
    this.root.hidden = !hasValue(why);
    if (this.root.hidden) return;
    const { answer, advice, call } = why.attributes;
    const hints = why.state === "cannot_tell" && hasValue(shedding);
    show(this.#title, words.say("cold"));
    show(this.#answer, answer);
    show(this.#advice, advice);
    show(this.#hint, hints && words.say("shedding", { share: hass.formatEntityState(shedding) }));

    // Only a change moves it, so that it stays as a person has left it.
    const urgent = Boolean(call) && call !== "nobody";
    if (urgent !== this.#urgent) this.root.open = this.#urgent = urgent;
    this.root.classList.toggle("urgent", urgent);
  }
}
