import type { Provider } from "next-auth/providers";
import type { Config } from "@/lib/runtime/config";

export function oidcProvider({ issuer, clientId, clientSecret, name }: NonNullable<Config["oidc"]>): Provider {
  return {
    id: "oidc",
    type: "oidc",
    name,
    issuer,
    clientId,
    clientSecret,
    checks: ["pkce", "state", "nonce"],
    authorization: { params: { scope: "openid email" } },
    // The ID token is still verified. The address comes from UserInfo, because many providers put it only there.
    idToken: false,
  };
}
