import { MASK, type ShownDestination } from "@/lib/contracts/destination";
import { displayUrl, type HttpUrl, parseHttpUrl } from "../../network";
import type { Credentials } from "../../registry/credentials";
import type { VersionedFormat } from "../../registry/format-version";
import type { Destination } from "../../registry/target";
import type { TlsProfile } from "../../send";
import type { DestinationKind } from "../destination";
import { keySecrets, profileOf, showTls } from "./client-tls";
import { clientSecrets, showOAuth } from "./oauth-client";

/** The whole of it, and each part that looks like a token. Words such as "services" would garble the log. */
function secretPartsOf(pathAndQuery: string): string[] {
  const [path = "", ...query] = pathAndQuery.split("?");
  const values = [...query.join("?").matchAll(/=([^&]+)/g)].map(([, value = ""]) => value);
  const tokens = path.split("/").filter((part, index, all) => index === all.length - 1 || /\d/.test(part));
  return [path.slice(1), ...tokens, ...values, ...new URLSearchParams(query.join("?")).values()];
}

function basicSecrets(authorization: string): string[] {
  const encoded = authorization.slice("Basic ".length);
  const [user = "", ...password] = Buffer.from(encoded, "base64").toString().split(":");
  return [encoded, password.join(":") || user];
}

export class HttpDestination implements Destination {
  readonly url: HttpUrl;
  readonly hidePath: boolean;
  readonly address: string;
  readonly shownUrl: string;
  readonly name: string;
  readonly maskedHeaders?: Record<string, string>;
  readonly tlsProfile: TlsProfile | undefined;

  constructor(
    readonly kind: DestinationKind,
    private readonly credentials: Credentials,
    format: VersionedFormat,
  ) {
    this.address = credentials.url ?? "";
    this.url = parseHttpUrl(this.address);
    this.hidePath = format.definition.secret_url_path || credentials.hasSecretPath === true;
    this.shownUrl = displayUrl(this.url, this);
    this.name = this.url.hostname;
    this.tlsProfile = credentials.tls && profileOf(credentials.tls);
    const scheme = credentials.oauth ? "Bearer" : this.url.authorization && "Basic";
    if (scheme) this.maskedHeaders = { Authorization: `${scheme} ${MASK}` };
  }

  secrets(): string[] {
    const { url, credentials } = this;
    return [
      ...(url.authorization ? basicSecrets(url.authorization) : []),
      ...(this.hidePath ? secretPartsOf(url.path) : []),
      ...(credentials.oauth ? clientSecrets(credentials.oauth) : []),
      ...(credentials.tls ? keySecrets(credentials.tls) : []),
    ];
  }

  show(now: number): Partial<ShownDestination> {
    const { oauth, tls } = this.credentials;
    return { auth: oauth ? showOAuth(oauth) : null, tls: tls ? showTls(tls, now) : null };
  }
}
