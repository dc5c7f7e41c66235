import { generateKeyPairSync, randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:https";
import { type AddressInfo, isIP } from "node:net";
import forge from "node-forge";

/** In PEM, and named as `node:tls` takes them. */
export interface Certificate {
  cert: string;
  key: string;
}

interface CertificateOptions {
  /** Host names and addresses. None makes it a certificate authority. */
  names: string[];
  /** Without one it is self-signed. */
  issuer?: Certificate;
  expired?: boolean;
  /** How long it stays valid. The default is one day. */
  days?: number;
}

interface TlsReceiver {
  port: number;
  /** The `Host` header and the TLS server name of each request. */
  requests: { host: string | undefined; servername: unknown }[];
  close(): void;
}

const DAY_MS = 86_400_000;
const NAME_TYPE = { dns: 2, ip: 7 };

// Every certificate has this key: making one is slow, and no test depends on keys being different.
const keyPair = generateKeyPairSync("rsa", {
  modulusLength: 2048,
  publicKeyEncoding: { type: "spki", format: "pem" },
  privateKeyEncoding: { type: "pkcs8", format: "pem" },
});

export function createCertificate({ names, issuer, expired = false, days = 1 }: CertificateOptions): Certificate {
  const certificate = forge.pki.createCertificate();
  certificate.publicKey = forge.pki.publicKeyFromPem(keyPair.publicKey);
  certificate.serialNumber = `01${randomBytes(8).toString("hex")}`;
  certificate.validity.notBefore = new Date(Date.now() - 2 * DAY_MS);
  certificate.validity.notAfter = new Date(Date.now() + (expired ? -DAY_MS : days * DAY_MS));
  const subject = [{ name: "commonName", value: `Test ${certificate.serialNumber}` }];
  certificate.setSubject(subject);
  certificate.setIssuer(issuer ? forge.pki.certificateFromPem(issuer.cert).subject.attributes : subject);
  const altNames = names.map((name) =>
    isIP(name) ? { type: NAME_TYPE.ip, ip: name } : { type: NAME_TYPE.dns, value: name },
  );
  certificate.setExtensions([
    names.length === 0 ? { name: "basicConstraints", cA: true } : { name: "subjectAltName", altNames },
  ]);
  certificate.sign(forge.pki.privateKeyFromPem(keyPair.privateKey), forge.md.sha256.create());
  return { cert: forge.pki.certificateToPem(certificate), key: keyPair.privateKey };
}

export function createAuthority(): Certificate {
  return createCertificate({ names: [] });
}

/** An HTTPS server on loopback that answers 200. */
export async function startTlsReceiver(certificate: Certificate): Promise<TlsReceiver> {
  const requests: TlsReceiver["requests"] = [];
  const server = createServer(certificate, (request, response) => {
    requests.push({ host: request.headers.host, servername: Reflect.get(request.socket, "servername") });
    request.resume().on("end", () => response.end("ok"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: (server.address() as AddressInfo).port, requests, close: () => server.close().closeAllConnections() };
}
