import type { TestServer } from "../server";

function cookiesOf(response: Response): string {
  return response.headers
    .getSetCookie()
    .map((cookie) => cookie.split(";")[0])
    .join("; ");
}

/** Signs in as the dashboard does. `outcome` is `ok`, or the code of the refusal. */
export async function signInOverHttp(
  { url }: TestServer,
  account: { email: string; password: string },
): Promise<{ outcome: string; headers: Record<string, string> }> {
  const start = await fetch(`${url}/api/auth/csrf`);
  const answer = await fetch(`${url}/api/auth/callback/credentials`, {
    method: "POST",
    redirect: "manual",
    headers: { cookie: cookiesOf(start) },
    body: new URLSearchParams({ ...((await start.json()) as { csrfToken: string }), ...account }),
  });
  const { searchParams } = new URL(answer.headers.get("location") ?? "");
  const outcome = searchParams.get("code") ?? searchParams.get("error") ?? "ok";
  return { outcome, headers: { cookie: cookiesOf(answer), origin: url } };
}
