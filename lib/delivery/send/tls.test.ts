import { expect, test } from "vitest";
import { createAuthority, createCertificate, startTlsReceiver } from "@/testing/certificates";
import { startReceiver } from "@/testing/receiver";
import { closedAfterTest, testSender } from "@/testing/sending";

const authority = createAuthority();

test.each([
  ["hooks.test", "hooks.test"],
  ["hooks.test.", "hooks.test"],
  ["127.0.0.1", false],
])("a certificate of a trusted private authority works for %s", async (host, servername) => {
  const certificate = createCertificate({ names: ["hooks.test", "127.0.0.1"], issuer: authority });
  const receiver = await closedAfterTest(startTlsReceiver(certificate));
  const { response } = await testSender({ authority }).post(`https://${host}:${receiver.port}`);
  expect(response?.body).toBe("ok");
  expect(receiver.requests).toEqual([{ host: `${host}:${receiver.port}`, servername }]);
});

test.each([
  ["is self-signed", { names: ["hooks.test"] }],
  ["has expired", { names: ["hooks.test"], issuer: authority, expired: true }],
  ["is for another host name", { names: ["other.test", "127.0.0.1"], issuer: authority }],
  ["issuer is not trusted", { names: ["hooks.test"], issuer: createAuthority() }],
])("nothing is sent, and the error says so, when the certificate %s", async (reason, options) => {
  const receiver = await closedAfterTest(startTlsReceiver(createCertificate(options)));
  const { error } = await testSender({ authority }).post(`https://hooks.test:${receiver.port}`);
  expect(error).toEqual({ code: "tls", message: expect.stringContaining(reason) });
  expect(receiver.requests).toEqual([]);
});

test("https to a plain HTTP port suggests the other scheme", async () => {
  const receiver = await closedAfterTest(startReceiver());
  const { error } = await testSender().post(`https://127.0.0.1:${receiver.port}`);
  expect(error).toEqual({ code: "tls", message: expect.stringContaining("http://") });
});
