export const PAST_HOURS = { min: 0, max: 24, usual: 8 };

export function pastHours(config) {
  const hours = Number.parseFloat(config.past_hours);
  return Number.isNaN(hours) ? PAST_HOURS.usual : Math.min(Math.max(hours, PAST_HOURS.min), PAST_HOURS.max);
}
