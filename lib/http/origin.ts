import { Problem } from "@/lib/contracts/problem";
import type { ApiRequest } from "./messages";

type Headed = Pick<ApiRequest, "header">;

/** Proxies in a row each add a value; the first is the browser's. */
function forwarded(request: Headed, name: string): string | undefined {
  return request.header(`x-forwarded-${name}`)?.split(",")[0]?.trim();
}

/** Where the request says that it was sent. A proxy may have dropped the scheme or the port. */
export function addressedOrigin(request: Headed): string | undefined {
  const scheme = forwarded(request, "proto") === "https" ? "https" : "http";
  return URL.parse(`${scheme}://${forwarded(request, "host") ?? request.header("host") ?? ""}`)?.origin;
}

/** Whether `origin`, from the Origin or Referer header, is a page of this Hookline. */
export function isOwnOrigin(request: Headed, origin: string, publicUrl: string): boolean {
  // Browsers send this to HTTPS and localhost, and no page can set it. It holds whatever a proxy does to Host.
  const site = request.header("sec-fetch-site");
  if (site !== undefined) return site === "same-origin";
  return origin === publicUrl || origin === addressedOrigin(request);
}

export function wrongOrigin(): Problem {
  const advice = "Send an API key instead. Behind a proxy, set HOOKLINE_PUBLIC_URL to the address in the browser.";
  return new Problem("wrong_origin", `The dashboard's cookie works only from the dashboard's own origin. ${advice}`);
}
