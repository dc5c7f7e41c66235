import { type ChildProcess, spawn } from "node:child_process";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";

let reaper: ChildProcess | undefined;

// Exit hooks would not do: test runners end their workers with signals.
function tellReaper(message: object): void {
  if (!reaper) {
    const script = fileURLToPath(new URL("./reaper.js", import.meta.url));
    reaper = spawn(process.execPath, [script], {
      cwd: tmpdir(),
      env: { ...process.env, NODE_OPTIONS: "" },
      detached: true,
      stdio: ["pipe", "ignore", "ignore"],
    });
    letProcessEndDespite(reaper);
  }
  reaper.stdin?.write(`${JSON.stringify(message)}\n`);
}

export function letProcessEndDespite(child: ChildProcess): void {
  child.unref();
  for (const stream of child.stdio) if (stream instanceof Socket) stream.unref();
}

/** Ends the child when this process ends, even by SIGKILL. */
export function killOnExit(child: ChildProcess, signal: NodeJS.Signals = "SIGKILL"): void {
  tellReaper({ started: child.pid, signal });
  child.once("exit", () => tellReaper({ ended: child.pid }));
}

export function removeOnExit(folder: string): void {
  tellReaper({ folder });
}
