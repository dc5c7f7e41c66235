// Outlives the process that started it, however that one ends, and removes what it left behind.
// Standard input brings one JSON object a line, and closes when that process is gone.
import { rmSync } from "node:fs";
import { createInterface } from "node:readline";

/** @type {Map<number, NodeJS.Signals>} */
const running = new Map();
/** @type {string[]} */
const folders = [];

for await (const line of createInterface({ input: process.stdin })) {
  const { started, signal, ended, folder } = JSON.parse(line);
  if (started) running.set(started, signal);
  if (ended) running.delete(ended);
  if (folder) folders.push(folder);
}

for (const [pid, signal] of running) {
  try {
    process.kill(pid, signal);
  } catch {
    // It ended by itself in the meantime.
  }
}
for (const folder of folders) rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
