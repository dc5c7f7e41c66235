import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

export const OPENID_CLIENT = { client_id: "hookline", client_secret: "the client's secret" };

const LOGIN_FORM = `<!doctype html><link rel="icon" href="data:,"><title>Provider</title>
<form method="post"><label>Account <input name="account"></label><button>Log in</button></form>`;

/** What the provider says of an account, in its ID token or in UserInfo. */
type ClaimsOf = (account: string, use: string) => Record<string, unknown>;

const usualClaims: ClaimsOf = (email) => ({ email, email_verified: !email.startsWith("unverified") });

interface TokenProvider {
  tokenUrl: string;
  /** The tokens that it has given out. */
  issued: string[];
  /** Null for a token that it does not accept. */
  scopeOf(token: string): Promise<string | null>;
  close(): void;
}

/** Both have characters that must be form-encoded. */
export const TOKEN_CLIENT = { client_id: "orders:eu 1", client_secret: "s3cret+/=%& marker:" };

/** A real OAuth2 provider with one client, which gets tokens with its own credentials. */
export async function startTokenProvider(clientAuth: "basic" | "post" = "basic"): Promise<TokenProvider> {
  const method = `client_secret_${clientAuth}` as const;
  const client = { ...TOKEN_CLIENT, grant_types: ["client_credentials"], response_types: [], redirect_uris: [] };
  const provider = new Provider("http://127.0.0.1", {
    clients: [{ ...client, token_endpoint_auth_method: method, scope: "orders:write" }],
    clientAuthMethods: [method],
    scopes: ["orders:write", "admin"],
    ttl: { ClientCredentials: 600 },
    cookies: { keys: ["only for tests"] },
    features: { clientCredentials: { enabled: true }, devInteractions: { enabled: false } },
  });
  const issued: string[] = [];
  provider.on("client_credentials.saved", ({ jti }) => issued.push(jti));
  const server = createServer(provider.callback());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    tokenUrl: `http://127.0.0.1:${(server.address() as AddressInfo).port}/token`,
    issued,
    scopeOf: (token) => provider.ClientCredentials.find(token).then((found) => (found ? (found.scope ?? "") : null)),
    close: () => server.close().closeAllConnections(),
  };
}

/** A real OpenID provider, where any address is an account. By default, one that starts with `unverified` is so. */
export async function startOpenIdProvider(
  port: number,
  redirectUri: string,
  claimsOf?: ClaimsOf,
): Promise<{ close(): void }> {
  const provider = new Provider(`http://localhost:${port}`, {
    clients: [{ ...OPENID_CLIENT, redirect_uris: [redirectUri] }],
    claims: { email: ["email", "email_verified"] },
    // The standard keeps the address out of the ID token, but many providers put it there.
    conformIdTokenClaims: !claimsOf,
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    cookies: { keys: ["only for tests"] },
    // Its own pages load a font from the internet.
    features: { devInteractions: { enabled: false } },
    findAccount: (_context, accountId) => ({
      accountId,
      claims: (use) => ({ sub: accountId, ...(claimsOf ?? usualClaims)(accountId, use) }),
    }),
  });
  const handle = provider.callback();
  const server = createServer(async (request, response) => {
    if (!request.url?.startsWith("/interaction/")) return handle(request, response);
    if (request.method === "GET") return void response.setHeader("content-type", "text/html").end(LOGIN_FORM);
    const accountId = new URLSearchParams(await text(request)).get("account") ?? "";
    const grant = new provider.Grant({ accountId, clientId: OPENID_CLIENT.client_id });
    grant.addOIDCScope("openid email");
    await provider.interactionFinished(request, response, {
      login: { accountId },
      consent: { grantId: await grant.save() },
    });
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { close: () => server.close().closeAllConnections() };
}
