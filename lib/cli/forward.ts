import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { InvalidArgumentError } from "commander";
import type { SignedRequest } from "@/lib/contracts/operations/listen";
import { print, printJson, shortTime } from "./terminal";

interface Forwarded {
  status_code: number | null;
  error: string | null;
  duration_ms: number;
}

export function forwardValue(text: string): URL {
  const typed = text.trim();
  const url = URL.parse(typed.includes("://") ? typed : `http://${typed.replace(/^:?(?=\d+(?:\/|$))/, "localhost:")}`);
  if (url && /^https?:$/.test(url.protocol)) return url;
  throw new InvalidArgumentError("Write a URL like http://localhost:4000/hook.");
}

/** One attempt, which never rejects. Not `fetch`, which adds headers of its own and refuses some ports. */
export function forward(
  url: URL,
  { headers, body }: Pick<SignedRequest, "headers" | "body">,
  timeoutSeconds: number,
): Promise<Forwarded> {
  const startedAt = performance.now();
  return new Promise((resolve) => {
    const finish = (status_code: number | null, error: string | null): void =>
      resolve({ status_code, error, duration_ms: Math.round(performance.now() - startedAt) });
    const signal = AbortSignal.timeout(timeoutSeconds * 1000);
    // A new connection each time, since a development server restarts often.
    const options = { method: "POST", headers, agent: false, signal };
    (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, (response) => {
      response.on("error", () => {}).resume();
      finish(response.statusCode ?? null, null);
    })
      .on("error", ({ code, message }: NodeJS.ErrnoException) =>
        finish(null, signal.aborted ? `no response in ${timeoutSeconds} s` : message || String(code)),
      )
      .end(Buffer.from(body));
  });
}

/** One line. `names` says what was forwarded. */
export function reportForwarded(names: Record<string, string>, result: Forwarded, { json }: { json?: boolean }): void {
  if (json) return printJson({ ...names, ...result }, 0);
  const cells = [
    shortTime(new Date().toISOString()),
    String(result.status_code ?? "---"),
    `${result.duration_ms} ms`.padStart(8),
  ];
  print([...cells, ...Object.values(names), result.error ?? ""].join("  ").trimEnd());
}
