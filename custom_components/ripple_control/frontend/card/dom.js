/** Make an element. A child that is a string stays text, whatever it holds. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children.filter(Boolean));
  return made;
}

export const icon = (name) => element("ha-icon", { icon: name, "aria-hidden": "true" });

/** Show a text, or hide the element. The same text is not written again, or a screen reader would repeat it. */
export function show(target, text) {
  target.hidden = !text;
  if (target.textContent !== (text || "")) target.textContent = text || "";
}

/** A part of the card that folds away. */
export function fold(className, title, ...children) {
  const summary = element("summary", {}, title, icon("mdi:chevron-down"));
  return element("details", { class: className }, summary, ...children);
}

export function fire(target, type, detail) {
  target.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
}
