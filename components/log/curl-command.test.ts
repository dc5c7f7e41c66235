import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Receiver, startReceiver } from "@/testing/receiver";
import { runInShell } from "@/testing/shell";
import { curlCommand } from "./curl-command";

let receiver: Receiver;
beforeAll(async () => void (receiver = await startReceiver()));
afterAll(() => receiver.close());

describe.each(["sh", "bash"])("pasted into %s", (shell) => {
  async function send(body: string, headers = {}, path = "/") {
    const before = receiver.requests.length;
    await runInShell(curlCommand({ url: receiver.url + path, headers, body }), shell);
    expect(receiver.requests).toHaveLength(before + 1);
    return receiver.requests[before]!;
  }

  test.each([
    String.raw`{"id":9007199254740993,"b":1.0,"2":"\u00e9"}`,
    'it\'s $(echo no) `echo no` $HOME !! "é😀" %s \\n \\',
    "@not-a-file",
    "-n",
    "",
    "tab\t, escape \u001b[31m, NUL \u00001, \\c \\0101 %b \u009b \u202e\r\n\n",
  ])("the body %j arrives byte for byte", async (body) => {
    const request = await send(body);
    expect(request.method).toBe("POST");
    expect(request.body).toEqual(Buffer.from(body));
  });

  test("any text arrives byte for byte", async () => {
    const unit = fc.oneof(fc.constantFrom(..."'\"\\$`%@\n"), fc.string({ unit: "binary", maxLength: 1 }));
    const arrives = fc.asyncProperty(fc.string({ unit, maxLength: 40, size: "max" }), async (body) => {
      expect((await send(body)).body).toEqual(Buffer.from(body));
    });
    await fc.assert(arrives, { seed: 7, numRuns: 25 });
  });

  test("a body of 1 MiB is not too long for the command line", async () => {
    const body = JSON.stringify({ text: "é".repeat(512 * 1024) });
    expect((await send(body)).body.equals(Buffer.from(body))).toBe(true);
  });

  test("the URL and the headers arrive as they were, and curl counts the length itself", async () => {
    const headers = { "x-note": "it's $(echo no)\t`x`", "x-empty": "", "Content-Length": "999" };
    const path = "/hook?a[0]={x,y}&b='$(echo)'";
    const request = await send("{}", headers, path);
    expect(request.path).toBe(path);
    expect(request.headers).toMatchObject({ "x-note": headers["x-note"], "x-empty": "", "content-length": "2" });
  });
});

test("nothing in the command is a character that a terminal would act on", () => {
  const command = curlCommand({ url: "https://example.com/", headers: { a: "x\ty" }, body: "\u001b[2J\r\u009b\u202e" });
  expect(command).toMatch(/^[ -~\n]+$/);
});
