import type { Transporter } from "nodemailer";
import type { AlertMail } from "./compose";

export interface SmtpSettings {
  smtpUrl: string;
  from: string;
}

/** `later` and `refused` are about this mail. `unreachable` would be the answer for any other too. */
export type MailFailure = "later" | "refused" | "unreachable";

/** Resolves with the addresses that the server refused while it took the mail for the others. */
export type SendMail = (to: readonly string[], mail: AlertMail) => Promise<string[]>;

// nodemailer would wait for minutes, which is longer than an alert stays claimed.
const TIMEOUTS_MS = { dnsTimeout: 5_000, connectionTimeout: 10_000, greetingTimeout: 15_000, socketTimeout: 30_000 };

async function openTransport(smtpUrl: string): Promise<Transporter> {
  // Given a URL, nodemailer takes its options from the query alone.
  const url = new URL(smtpUrl);
  for (const [name, value] of Object.entries(TIMEOUTS_MS)) {
    if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
  }
  return (await import("nodemailer")).createTransport(url.href);
}

export function smtpSender({ smtpUrl, from }: SmtpSettings): SendMail {
  let transport: Promise<Transporter> | undefined;
  return async (to, mail) => {
    const smtp = await (transport ??= openTransport(smtpUrl));
    const { rejected } = (await smtp.sendMail({
      ...mail,
      from,
      to: to.map((address) => ({ name: "", address })),
      // Keeps out-of-office replies away (RFC 3834).
      headers: { "Auto-Submitted": "auto-generated" },
    })) as { rejected: string[] };
    return rejected;
  };
}

export function classifyMailFailure(error: unknown): MailFailure {
  const { command, responseCode } = error as { command?: string; responseCode?: number };
  if ((command !== "RCPT TO" && command !== "DATA") || responseCode === undefined) return "unreachable";
  return responseCode >= 500 ? "refused" : "later";
}
