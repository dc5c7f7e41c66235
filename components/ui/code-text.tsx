"use client";

import { memo, type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { splitIntoChunks, type TextChunk } from "./text-chunks";

const CHUNK_CHARACTERS = 8_000;
const JSON_TOKEN = /("(?:[^"\\\n]|\\.)*")(?=(\s*:)?)|(-?\d[\d.eE+-]*)|true|false|null/g;

function tokenClass([, string, colon, number]: RegExpExecArray): string {
  if (string) return colon ? "text-code-key" : "text-code-string";
  return number ? "text-code-number" : "text-code-literal";
}

/** Wraps tokens where they stand. Nothing is parsed, so no digit or escape can change. */
function colourJson(text: string): ReactNode[] {
  const parts: ReactNode[] = [];
  let end = 0;
  for (const token of text.matchAll(JSON_TOKEN)) {
    parts.push(
      text.slice(end, token.index),
      <span key={token.index} className={tokenClass(token)}>
        {token[0]}
      </span>,
    );
    end = token.index + token[0].length;
  }
  return [...parts, text.slice(end)];
}

/** The browser lays a chunk out, and we colour it, only once it is scrolled to. Find-in-page still sees it. */
function LazyChunk({ chunk, json }: { chunk: TextChunk; json: boolean }): ReactNode {
  const element = useRef<HTMLSpanElement>(null);
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && setSeen(true),
    );
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);
  return (
    <span ref={element} className="block [contain-intrinsic-height:auto_3000px] [content-visibility:auto]">
      {json && seen && chunk.wholeLines ? colourJson(chunk.text) : chunk.text}
    </span>
  );
}

/** Text of any size for a `pre`, coloured if it is JSON. */
export const CodeText = memo(function CodeText({ text, json }: { text: string; json: boolean }): ReactNode {
  const chunks = useMemo(() => splitIntoChunks(text, CHUNK_CHARACTERS), [text]);
  if (chunks.length <= 1) return json ? colourJson(text) : text;
  return chunks.map((chunk, index) => <LazyChunk key={index} chunk={chunk} json={json} />);
});
