import { execFile } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, it, onTestFinished } from "vitest";
import { BUILD_MS, buildGoProgram, installPythonPackages } from "@/testing/formats/official-libraries";
import { startServer } from "@/testing/server";

const programs = fileURLToPath(new URL("../testing/svix-sdks", import.meta.url));

/**
 * What both programs print against Svix's own server, version 1.100. There the Python SDK also throws after a rotation,
 * because it expects the new key and gets a 204.
 */
const AS_ON_SVIX = {
  eventType: ["Paid", { 1: { type: "object" } }],
  application: [true, "Acme", "acme", { plan: "pro" }],
  endpoint: ["main", "Orders", ["order.paid"], ["eu"]],
  headers: [{ "x-team": "blue" }, ["authorization"]],
  received: [{ order: 1, note: "é😀" }, true, "blue"],
  verifies: [true, false],
  attempt: [0, 200, "thanks", true],
  destinations: ["main"],
  successes: 1,
  rotation: [true, true, true],
  triggers: [1, 0],
  pages: [["e5", "e4", "e3"], false, ["e2", "e1"], true, ["e5", "e4", "e3"]],
  attempted: ["e1"],
  recovery: "endpoint.recover",
  hasPortal: true,
  refusals: ["401 authentication_failed", "409 conflict", "422 url"],
  deleted: "404 not_found",
};

async function walk(command: string, args: string[] = [], env = {}): Promise<unknown> {
  const server = await startServer();
  onTestFinished(server.kill);
  // Nothing else is passed on, so that no proxy setting takes the requests off this machine.
  const { PATH, HOME } = process.env;
  const { stdout } = await promisify(execFile)(command, args, {
    env: { PATH, HOME, SVIX_SERVER_URL: `${server.url}/svix`, SVIX_TOKEN: server.apiKey, ...env },
    timeout: 100_000,
  });
  return JSON.parse(stdout);
}

it("serves Svix's Python SDK as Svix does", { timeout: BUILD_MS }, async () => {
  const PYTHONPATH = installPythonPackages(join(programs, "requirements.txt"));
  // -S leaves out the machine's own packages.
  expect(await walk("python3", ["-S", join(programs, "walk.py")], { PYTHONPATH })).toEqual(AS_ON_SVIX);
});

it("serves Svix's Go SDK as Svix does", { timeout: BUILD_MS }, async () => {
  expect(await walk(buildGoProgram(programs, "svix-walk"))).toEqual(AS_ON_SVIX);
});
