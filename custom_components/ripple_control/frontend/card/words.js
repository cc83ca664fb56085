// The integration's texts, and times and numbers as the user's profile asks for them.

import { DOMAIN } from "./names.js";

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

/** The words, once they have come. Until then this asks for them, and they arrive with a later `hass`. */
export function wordsOf(hass) {
  for (const category of ["common", "exceptions"]) hass.loadBackendTranslation(category, DOMAIN);
  const words = new Words(hass);
  return words.say("now") ? words : undefined;
}

function usesTwelveHours({ time_format: format, language }) {
  if (format === "12" || format === "24") return format === "12";
  const clock = new Intl.DateTimeFormat(format === "system" ? undefined : language, { hour: "numeric" });
  return clock.resolvedOptions().hour12;
}

class Words {
  #localize;
  #language;
  #formats;

  constructor({ localize, locale, config }) {
    this.#localize = localize;
    this.#language = locale.language;
    const timeZone = locale.time_zone === "server" ? config.time_zone : undefined;
    const twelve = usesTwelveHours(locale);
    const format = (language, options) => new Intl.DateTimeFormat(language, { timeZone, ...options });
    const hour = { hour: "numeric", hourCycle: twelve ? "h12" : "h23" };
    const clock = format(locale.language, { ...hour, minute: "2-digit" });
    const numbers = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" };
    this.#formats = {
      clock,
      hour: twelve ? format(locale.language, hour) : clock,
      weekday: format(locale.language, { weekday: "long" }),
      wall: format("en", { ...numbers, hourCycle: "h23" }),
    };
  }

  say(key, details) {
    return this.#localize(`component.${DOMAIN}.common.card_${key}`, details);
  }

  refusal(error) {
    const key = `component.${error.translation_domain}.exceptions.${error.translation_key}.message`;
    return this.#localize(key, error.translation_placeholders) || error.message || this.say("unreachable");
  }

  /** What the user's clock and calendar read at a time. */
  wall(time) {
    const parts = this.#formats.wall.formatToParts(time).map(({ type, value }) => [type, Number(value)]);
    const { year, month, day, hour, minute } = Object.fromEntries(parts);
    return { day: Date.UTC(year, month - 1, day) / DAY, hour, minute };
  }

  hour(time) {
    return this.#formats.hour.format(time);
  }

  /** A time, with its day unless that is the day of `beside`. */
  time(time, now, beside = now) {
    const clock = this.#formats.clock.format(time).replace(/\s/g, "\u00a0");
    const { day } = this.wall(time);
    const days = day - this.wall(now).day;
    if (days === 0 || day === this.wall(beside).day) return clock;
    if (Math.abs(days) === 1) return this.say(days > 0 ? "time_tomorrow" : "time_yesterday", { time: clock });
    return this.say("time_on_day", { time: clock, day: this.#formats.weekday.format(time) });
  }

  duration(length) {
    const minutes = Math.max(1, Math.round(length / MINUTE));
    return Object.entries({ hour: Math.floor(minutes / 60), minute: minutes % 60 })
      .filter(([, count]) => count)
      .map(([unit, count]) => count.toLocaleString(this.#language, { style: "unit", unit }))
      .join(" ");
  }
}
