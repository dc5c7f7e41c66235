import { randomUUID } from "node:crypto";
import { mayHoldInexactNumber, STRING_OR_NUMBER, survivesJavaScript } from "./exact-numbers";

/** What `JSON.stringify(JSON.parse(json))` gives, except that a number whose value would change keeps its digits. */
export function toJavaScriptText(json: string): string {
  if (!mayHoldInexactNumber(json)) return JSON.stringify(JSON.parse(json));
  // Such numbers travel through the round trip as strings, under a mark that no payload can foresee.
  const mark = randomUUID();
  const marked = json.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || survivesJavaScript(token) ? token : `"${mark}${token}${mark}"`,
  );
  return JSON.stringify(JSON.parse(marked)).replaceAll(`"${mark}`, "").replaceAll(`${mark}"`, "");
}
