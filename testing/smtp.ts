import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { text as readText } from "node:stream/consumers";
import { SMTPServer, type SMTPServerOptions } from "smtp-server";

interface ReceivedMail {
  from: string;
  to: string[];
  /** Unfolded, with names in lower case. */
  headers: Record<string, string>;
  text: string;
}

interface SmtpReceiver {
  url: string;
  mails: ReceivedMail[];
  close(): Promise<void>;
}

function decodeBody(body: string, encoding: string | undefined): string {
  if (encoding === "base64") return Buffer.from(body, "base64").toString();
  if (encoding !== "quoted-printable") return body;
  return decodeURIComponent(body.replaceAll("=\r\n", "").replaceAll("%", "%25").replaceAll("=", "%"));
}

function parseMail(source: string): Pick<ReceivedMail, "headers" | "text"> {
  const end = source.indexOf("\r\n\r\n");
  const headers: Record<string, string> = {};
  for (const [, name = "", value = ""] of source
    .slice(0, end)
    .replace(/\r\n(?=\s)/g, "")
    .matchAll(/^(.+?): (.*)$/gm)) {
    headers[name.toLowerCase()] = value;
  }
  return {
    headers,
    text: decodeBody(source.slice(end + 4), headers["content-transfer-encoding"]).replaceAll("\r\n", "\n"),
  };
}

/** A real mail server on loopback that keeps what it is sent. */
export async function startSmtp({
  port = 0,
  ...options
}: SMTPServerOptions & { port?: number } = {}): Promise<SmtpReceiver> {
  const mails: ReceivedMail[] = [];
  const server = new SMTPServer({
    authOptional: true,
    hideSTARTTLS: options.cert === undefined,
    disableReverseLookup: true,
    closeTimeout: 10,
    onData(stream, { envelope: { mailFrom, rcptTo } }, done) {
      readText(stream).then((source) => {
        mails.push({
          from: mailFrom ? mailFrom.address : "",
          to: rcptTo.map(({ address }) => address),
          ...parseMail(source),
        });
        done();
      }, done);
    },
    ...options,
  });
  // A client that hangs up is no fault of the server.
  server.on("error", () => undefined);
  await once(server.listen(port, "127.0.0.1"), "listening");
  return {
    url: `${options.secure ? "smtps" : "smtp"}://127.0.0.1:${(server.server.address() as AddressInfo).port}`,
    mails,
    close: () => new Promise((resolve) => server.close(resolve)),
  };
}
