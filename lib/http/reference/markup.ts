/** Text that is already HTML. */
export interface Markup {
  readonly markup: string;
}

type Piece = Markup | string | number | false | undefined | readonly Piece[];

function write(piece: Piece): string {
  if (piece === false || piece === undefined) return "";
  if (typeof piece !== "object")
    return String(piece).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
  return "markup" in piece ? piece.markup : piece.map(write).join("");
}

/** A template of HTML. Whatever is put into it is escaped, unless it is `Markup`. */
export function markup(parts: TemplateStringsArray, ...pieces: Piece[]): Markup {
  return { markup: parts.map((part, index) => part + write(pieces[index])).join("") };
}

/** The declarations' descriptions use backticks for code, and no other Markdown. */
export function prose(text: string = ""): Markup {
  return markup`${text.split("`").map((part, index) => (index % 2 ? markup`<code>${part}</code>` : part))}`;
}

const JSON_TOKEN = /("(?:[^"\\]|\\.)*":?|\b(?:true|false|null|\d[\d.]*)\b)/;

export function highlightedJson(value: unknown): Markup {
  const kindOf = (token: string): string => (token.endsWith(":") ? "key" : token.startsWith('"') ? "text" : "literal");
  const parts = JSON.stringify(value, null, 2).split(JSON_TOKEN);
  return markup`${parts.map((part, index) => (index % 2 ? markup`<span class="${kindOf(part)}">${part}</span>` : part))}`;
}
