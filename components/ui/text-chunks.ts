export interface TextChunk {
  text: string;
  /** False for a piece of an overlong line, which may start or end inside a token. */
  wholeLines: boolean;
}

function isLowSurrogate(code: number): boolean {
  return code >= 0xdc00 && code <= 0xdfff;
}

/** Cuts text into pieces of at most `size` characters, at line ends where there are any. */
export function splitIntoChunks(text: string, size: number): TextChunk[] {
  const chunks: TextChunk[] = [];
  for (let start = 0; start < text.length;) {
    const window = text.slice(start, start + size);
    const isLast = start + size >= text.length;
    const toLineEnd = isLast ? window.length : window.lastIndexOf("\n") + 1;
    const length = toLineEnd || (isLowSurrogate(text.charCodeAt(start + size)) ? size - 1 : size);
    chunks.push({
      text: window.slice(0, length),
      wholeLines: toLineEnd > 0 && (start === 0 || text[start - 1] === "\n"),
    });
    start += length;
  }
  return chunks;
}
