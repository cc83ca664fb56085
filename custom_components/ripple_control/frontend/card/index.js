// The frontend replaces the element registry as it starts, and would not find an element that was defined before that.
await customElements.whenDefined("home-assistant");

const [{ RippleControlCard }, { RippleControlCardEditor }, { findLoad }, { CARD, EDITOR }] = await Promise.all([
  import("./card.js"),
  import("./editor.js"),
  import("./load.js"),
  import("./names.js"),
]);

if (!customElements.get(CARD)) {
  customElements.define(EDITOR, RippleControlCardEditor);
  customElements.define(CARD, RippleControlCard);
  (window.customCards ??= []).push({
    type: CARD,
    name: "Ripple Control",
    preview: true,
    getEntitySuggestion: (hass, entity) => findLoad(hass, entity) && { config: { type: `custom:${CARD}`, entity } },
  });
}
