// Numbers and words, to and from text.

export const NOTHING = "–";

/** Takes a decimal point or comma. NaN for anything else, such as both, or nothing. */
export function parseNumber(text) {
  const plain = text.trim().replace(",", ".").replace("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}

/** Without the noise of binary fractions. */
export function plainNumber(value, digits = 9) {
  return String(Number(value.toPrecision(digits)));
}

/** For a change of unit. Anything but a number stays as it is. */
export function scaled(value, factor) {
  return typeof value === "number" && factor !== 1 ? Number(plainNumber(value * factor, 12)) : value;
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export function quantity(value, unit = "", decimals = 1) {
  return Number.isFinite(value) ? `${value.toFixed(decimals)}${unit && ` ${unit}`}` : NOTHING;
}

export function duration(seconds) {
  const [days, hours, minutes] = [seconds / 86400, (seconds / 3600) % 24, (seconds / 60) % 60].map(Math.floor);
  if (days) return `${days} d ${hours} h`;
  if (hours) return `${hours} h ${minutes} min`;
  return minutes ? `${minutes} min` : `${Math.floor(seconds)} s`;
}

export function utcTime(seconds) {
  return new Date(seconds * 1000).toISOString().replace("T", " ").slice(0, -1);
}

/** The device's messages begin in lower case, and may begin with a name that has to stay as it is. */
export function sentence(message) {
  const text = /^[a-z]+ /.test(message) ? message[0].toUpperCase() + message.slice(1) : message;
  return !text || /[.!?…]$/.test(text) ? text : `${text}.`;
}
