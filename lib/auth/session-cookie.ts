import { decode } from "next-auth/jwt";
import type { Keyring } from "@/lib/crypto/keyring";

/** Over HTTPS, `__Host-` keeps a neighbouring subdomain from planting a session of its own. */
export function sessionCookieName(secure: boolean): string {
  return `${secure ? "__Host-" : ""}hookline.session`;
}

export function cookieSecret(keyring: Keyring): string {
  return keyring.keyFor("session cookies").toString("base64url");
}

/** The cookie is next-auth's encrypted JWT, whose subject is the session's token and which holds nothing else. */
export async function sessionTokenIn(cookieHeader: string, keyring: Keyring): Promise<string | null> {
  const cookies = cookieHeader.split(";").map((cookie) => cookie.trim());
  for (const name of [sessionCookieName(true), sessionCookieName(false)]) {
    const token = cookies.find((cookie) => cookie.startsWith(`${name}=`))?.slice(name.length + 1);
    const claims = token ? await decode({ token, salt: name, secret: cookieSecret(keyring) }).catch(() => null) : null;
    if (claims?.sub) return claims.sub;
  }
  return null;
}
