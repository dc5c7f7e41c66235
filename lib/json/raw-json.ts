// A registered symbol, because Next loads several copies of this module.
const RAW_JSON: unique symbol = Symbol.for("hookline.rawJson");

/** JSON that is carried as text, so that no digit, escape or key order changes on the way. */
export interface RawJson {
  readonly [RAW_JSON]: true;
  readonly text: string;
}

/** Wraps text that is already known to be valid JSON. */
export function rawJson(text: string): RawJson {
  return { text, [RAW_JSON]: true };
}

export function isRawJson(value: unknown): value is RawJson {
  return typeof value === "object" && value !== null && RAW_JSON in value;
}
