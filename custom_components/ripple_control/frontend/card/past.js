// What some entities did: from the recorder where there is one, and from watching them since.

import { HOUR } from "./words.js";

const KEPT_FOR = 24 * HOUR;

export class Past {
  #changes = new Map();

  /** Take in an entity's present state. */
  note(state) {
    if (!state) return;
    const known = this.#changes.get(state.entity_id);
    const at = Date.parse(known ? state.last_updated : state.last_changed);
    if (known && at <= known.at(-1).at) return;
    const kept = (known ?? []).filter((_, index) => (known[index + 1]?.at ?? at) > at - KEPT_FOR);
    this.#changes.set(state.entity_id, [...kept, { at, state: state.state, basis: state.attributes.basis }]);
  }

  async read(hass, entityIds) {
    if (!hass.config.components.includes("history")) return;
    const history = await hass.callWS({
      type: "history/history_during_period",
      entity_ids: entityIds,
      start_time: new Date(Date.now() - KEPT_FOR).toISOString(),
      significant_changes_only: false,
    });
    for (const [entityId, rows] of Object.entries(history)) {
      const recorded = rows.map((row) => ({ at: row.lu * 1000, state: row.s, basis: row.a?.basis }));
      // The recorder writes a few seconds late.
      const newer = (this.#changes.get(entityId) ?? []).filter(({ at }) => at > (recorded.at(-1)?.at ?? 0));
      if (recorded.length) this.#changes.set(entityId, [...recorded, ...newer]);
    }
  }

  /** An entity's states between two times. A time of which nothing is known has no reason. */
  stretches(entityId, from, to) {
    const stretches = [{ start: from, end: to, predicted: false }];
    for (const { at, state, basis } of this.#changes.get(entityId) ?? []) {
      const last = stretches.at(-1);
      const reason = ["unavailable", "unknown"].includes(state) ? undefined : state;
      const predicted = basis === "timetable";
      if (last.reason === reason && last.predicted === predicted) continue;
      last.end = Math.min(Math.max(at, from), to);
      stretches.push({ start: last.end, end: to, reason, predicted });
    }
    return stretches.filter(({ start, end }) => start < end);
  }
}
