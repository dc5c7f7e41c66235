import { invalidField } from "@/lib/contracts/problem";
import { type HttpUrl, isUrlError, parseHttpUrl, unmaskUrl } from "../../network";
import type { Configured, DestinationEdit, UrlToCheck } from "../destination";
import { configureTls } from "./client-tls";
import type { HttpDestination } from "./http-destination";
import { configureOAuth } from "./oauth-client";

/** A URL that someone typed. Masks in it stand for the hidden parts of the URL that `edited` has. */
function readUrl(path: string, typed: string, edited: HttpDestination | null): HttpUrl {
  try {
    return unmaskUrl(parseHttpUrl(typed), edited && { destination: edited.url, hidePath: edited.hidePath });
  } catch (error) {
    throw isUrlError(error) ? invalidField(path, error.message) : error;
  }
}

/** The bearer token would replace that header, or be replaced by it. */
function requireFreeAuthorization({ format, headers }: DestinationEdit, url: HttpUrl): void {
  const reason = "OAuth2 needs the Authorization header";
  const own = Object.keys(headers).find((name) => name.toLowerCase() === "authorization");
  if (own) throw invalidField(`headers.${own}`, `${reason}. Remove this header, or OAuth2.`);
  if (url.authorization) throw invalidField("url", `${reason}. Remove the URL's user and password, or OAuth2.`);
  if (format.ownedHeaders.has("authorization"))
    throw invalidField("format", `${reason}, which the format ${format.definition.name} sets itself.`);
}

export function configureHttp(edit: DestinationEdit, edited: HttpDestination | null): Configured {
  const { input, before, format, now } = edit;
  const { allow_http: allowHttp, secret_url_path: pathIsSecret } = format.definition;
  const stored = before?.credentials;
  const url = input.url === undefined && edited ? edited.url : readUrl("url", input.url ?? "", edited);
  const keepsOrigin = url.origin === edited?.url.origin;

  const storedTokenUrl = stored?.oauth && parseHttpUrl(stored.oauth.tokenUrl);
  const typedTokenUrl = input.auth && readUrl("auth.token_url", input.auth.token_url, null);
  const tokenUrl = typedTokenUrl === undefined ? storedTokenUrl : typedTokenUrl;
  // A stored secret or key never goes to a server that it was not entered for.
  const hasMoved = !keepsOrigin || (!!tokenUrl && tokenUrl.origin !== (storedTokenUrl ?? url).origin);

  const oauth = tokenUrl ? configureOAuth(input.auth ?? undefined, tokenUrl, stored?.oauth, hasMoved) : undefined;
  if (oauth) requireFreeAuthorization(edit, url);
  const tls = configureTls(input.tls, stored?.tls, { hasMoved, now });
  if (tls && ![url, tokenUrl].some((one) => one?.origin.startsWith("https:")))
    throw invalidField(input.tls ? "tls" : "url", "A client certificate or an authority needs an https:// URL.");

  const urlsToCheck: UrlToCheck[] = [];
  const formatChanged = format.definition.name !== before?.webhook.format;
  if (input.url !== undefined || formatChanged) urlsToCheck.push({ path: "url", url, allowHttp });
  if (typedTokenUrl) urlsToCheck.push({ path: "auth.token_url", url: typedTokenUrl, allowHttp: false });
  return {
    credentials: { url: url.url, hasSecretPath: pathIsSecret || (keepsOrigin && edited.hidePath), oauth, tls },
    columns: { certificateExpiresAt: tls?.client?.expiresAt ?? null },
    urlsToCheck,
  };
}
