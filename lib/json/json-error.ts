const JSON_ERROR: unique symbol = Symbol.for("hookline.jsonError");

type JsonErrorKind = "syntax" | "encoding" | "depth" | "size";

export class JsonError extends Error {
  readonly [JSON_ERROR] = true;
  override readonly name = "JsonError";
  readonly kind: JsonErrorKind;

  constructor(kind: JsonErrorKind, message: string) {
    super(message);
    this.kind = kind;
  }
}

export function isJsonError(error: unknown): error is JsonError {
  return typeof error === "object" && error !== null && JSON_ERROR in error;
}
