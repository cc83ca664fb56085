// The 24-hour strip, its legend, and the same as a list.

import { element, fold, icon } from "./dom.js";
import { kindOf } from "./kinds.js";
import { HOUR, MINUTE } from "./words.js";

export const STRIP_LENGTH = 24 * HOUR;
const HOURS_BETWEEN_TICKS = 3;
/** Every time zone's hours begin on one of these. */
const QUARTER = 15 * MINUTE;
const ICONS = { boost: "mdi:fire", peak: "mdi:transmission-tower", emergency: "mdi:alert" };
const LEGEND = ["on", "boost", "peak", "emergency", "peak_period", "predicted", "unknown"];

const mark = (kind, predicted) =>
  element("span", { class: `mark ${kind} ${predicted ? "predicted" : ""}` }, ICONS[kind] && icon(ICONS[kind]));

export class Strip {
  #picture = element("div", { class: "strip", role: "img" });
  #legend = element("div", { class: "legend", "aria-hidden": "true" });
  #title = element("span");
  #list = element("ol");
  picture = element("div", {}, this.#picture, this.#legend);
  times = fold("times", this.#title, this.#list);

  /** Time runs evenly along it, so a night in which the clocks change is as long as it really is. */
  update({ words, from, now, stretches, peakPeriods, nameOf }) {
    const to = from + STRIP_LENGTH;
    const percent = (time) => ((Math.min(Math.max(time, from), to) - from) / STRIP_LENGTH) * 100;
    const rows = [
      ...stretches.map((each) => ({ ...each, kind: kindOf(each.reason), name: each.reason && nameOf(each.reason) })),
      ...peakPeriods.map((each) => ({ ...each, kind: "peak_period" })),
    ]
      .filter(({ start, end }) => start < to && end > from)
      .map((row) => ({ ...row, ...describe(words, row, now) }))
      .sort((one, other) => one.start - other.start);
    const marked = rows.filter(({ kind }) => kind !== "off");

    const place = ({ kind, predicted, start, end, when, what }) => {
      const placed = mark(kind, predicted);
      // The line for now would cross its icon, which the heading has.
      if (start <= now && now < end) placed.replaceChildren();
      // Nobody knows how long such an off will last, so it fades out rather than filling the day.
      const fades = end === Infinity && kind !== "on";
      placed.classList.toggle("fades", fades);
      const last = fades ? Math.max(start, now) + 2 * HOUR : end;
      placed.style.cssText = `inset-inline-start: ${percent(start)}%; width: ${percent(last) - percent(start)}%`;
      placed.title = `${what}\n${when}`;
      return placed;
    };
    const at = (time, className, text) => {
      const placed = element("span", { class: className }, element("span", {}, text));
      placed.style.insetInlineStart = `${percent(time)}%`;
      return placed;
    };
    const lane = (name, children) => element("div", { class: name }, ...children);
    this.#picture.setAttribute("aria-label", words.say("strip"));
    this.#picture.replaceChildren(
      lane("track", marked.filter(({ kind }) => kind !== "peak_period").map(place)),
      lane("periods", marked.filter(({ kind }) => kind === "peak_period").map(place)),
      lane("axis", ticks(words, from, to).map(({ time, minor }) => at(time, minor ? "minor" : "", words.hour(time)))),
      at(now, "now", words.say("now")),
    );

    const shown = new Set(marked.flatMap(({ kind, predicted }) => (predicted ? [kind, "predicted"] : [kind])));
    this.#legend.replaceChildren(
      ...LEGEND.filter((kind) => shown.has(kind)).map((kind) =>
        element("span", {}, kind === "predicted" ? mark("on", true) : mark(kind), words.say(`kind_${kind}`)),
      ),
    );

    this.#title.textContent = words.say("times");
    this.#list.replaceChildren(
      ...rows.map(({ kind, predicted, start, end, when, what }) =>
        element(
          "li",
          start <= now && now < end && kind !== "peak_period" ? { "aria-current": "time" } : {},
          mark(kind, predicted),
          element("span", { class: "what" }, what),
          " ",
          element("span", { class: "when" }, when),
        ),
      ),
    );
  }
}

function describe(words, { kind, name, predicted, start, end }, now) {
  const reason = name ?? words.say(`kind_${kind}`);
  return { what: predicted ? words.say("predicted", { reason }) : reason, when: span(words, start, end, now) };
}

function span(words, start, end, now) {
  if (end === Infinity) return words.say("span_from", { start: words.time(start, now) });
  if (end - start < MINUTE) return words.time(start, now);
  return words.say("span", { start: words.time(start, now, end), end: words.time(end, now) });
}

/** The round hours that have room for a label. */
function ticks(words, from, to) {
  const found = [];
  for (let time = Math.ceil((from + HOUR) / QUARTER) * QUARTER; time < to - HOUR; time += QUARTER) {
    const { hour, minute } = words.wall(time);
    if (minute === 0 && hour % HOURS_BETWEEN_TICKS === 0) {
      found.push({ time, minor: hour % (2 * HOURS_BETWEEN_TICKS) !== 0 });
    }
  }
  return found;
}
