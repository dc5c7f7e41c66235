import { workerData } from "node:worker_threads";
import { uuidOf } from "@/lib/formats/uuid";
import { textMatcher } from "@/lib/json/text-search";
import { serveTasks } from "@/lib/threads/thread-pool";
import { openConnection } from "./driver";
import type { ScanTask } from "./scans";

// The program of a thread that `SqliteScans` starts.

const connection = openConnection(workerData as string, { readonly: true, fileMustExist: true });
connection.pragma("cache_size = -4096");
// A running Hookline writes only to its data folder.
connection.pragma("temp_store = MEMORY");

let latest = { source: "", inJson: 0, matches: textMatcher({ source: "", inJson: false }) };
connection.function("text_matches", (text: string | null, source: string, inJson: number) => {
  if (source !== latest.source || inJson !== latest.inJson) {
    latest = { source, inJson, matches: textMatcher({ source, inJson: inJson === 1 }) };
  }
  return Number(text !== null && latest.matches(text));
});
connection.function("uuid_of", (deliveryId: string) => uuidOf(deliveryId));

function checkpoint(): unknown {
  const writer = openConnection(workerData as string, { fileMustExist: true });
  try {
    writer.pragma("synchronous = FULL");
    return writer.pragma("wal_checkpoint(PASSIVE)");
  } finally {
    writer.close();
  }
}

serveTasks((task: ScanTask) => {
  if (task === "checkpoint") return checkpoint();
  const select = connection.prepare(task.sql).raw();
  return select.all(...task.params);
});
