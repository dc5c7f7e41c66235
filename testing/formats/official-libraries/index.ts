// The official Standard Webhooks and Stripe libraries for Python and Go, at the versions pinned in this folder.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { SignedRequest } from "../requests";

const here = fileURLToPath(new URL(".", import.meta.url));
const cache = join(here, "../../../.cache/official-libraries");

export const GO_BUILD_CACHE: string = join(cache, "go-build");
/** With empty caches, Go compiles its standard library too. */
export const BUILD_MS = 600_000;

export interface LibraryTrial extends SignedRequest {
  call: "standard" | "standard-raw" | "standard-ed25519" | "stripe" | "stripe-any-version";
  /** The secret or the public key. */
  key: string;
  /** The webhook's id. */
  id: string;
}

/** Gives for each trial the event's id, or "refused: " and the library's message. */
export type Verify = (trials: LibraryTrial[]) => string[];

function verifier(command: string, args: string[], env: NodeJS.ProcessEnv = process.env): Verify {
  return (trials) => {
    const input = JSON.stringify(trials.map((trial) => ({ ...trial, body: trial.body.toString("base64") })));
    return JSON.parse(execFileSync(command, args, { input, env, encoding: "utf8" })) as string[];
  };
}

/** Installs exactly the packages of a requirements file, and gives the folder for `PYTHONPATH`. */
export function installPythonPackages(requirements: string): string {
  // Compiled packages fit one version of Python.
  const stamp = createHash("sha256")
    .update(readFileSync(requirements))
    .update(execFileSync("python3", ["--version"]));
  const folder = join(cache, `python-${stamp.digest("hex").slice(0, 12)}`);
  if (!existsSync(folder)) {
    const partial = `${folder}.partial`;
    rmSync(partial, { recursive: true, force: true });
    const options = ["--quiet", "--no-deps", "--target", partial, "--requirement", requirements];
    execFileSync("python3", ["-m", "pip", "install", ...options], { stdio: "pipe" });
    renameSync(partial, folder);
  }
  return folder;
}

export function installForPython(): Verify {
  const folder = installPythonPackages(join(here, "requirements.txt"));
  // -S leaves out the machine's own packages.
  return verifier("python3", ["-S", join(here, "verify.py")], { ...process.env, PYTHONPATH: folder });
}

/** Builds the Go module in a folder, and gives the program's path. */
export function buildGoProgram(folder: string, name: string): string {
  const program = join(cache, name);
  const env = { ...process.env, GOMODCACHE: join(cache, "go-modules"), GOCACHE: GO_BUILD_CACHE };
  // Without -modcacherw, the modules' folders could not be deleted with the checkout.
  execFileSync("go", ["build", "-modcacherw", "-buildvcs=false", "-o", program, "."], {
    cwd: folder,
    env,
    stdio: "pipe",
  });
  return program;
}

export function installForGo(): Verify {
  return verifier(buildGoProgram(here, "verify"), []);
}
