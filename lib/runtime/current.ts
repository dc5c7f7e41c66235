import type { Runtime } from "./runtime";

// Next gives `instrumentation.ts` and each route its own copy of a module, so the one runtime lives on the global.
const CURRENT = Symbol.for("hookline.runtime");
const holder = globalThis as { [CURRENT]?: Promise<Runtime> };

export function setCurrentRuntime(runtime: Runtime): void {
  holder[CURRENT] = Promise.resolve(runtime);
}

async function openForDevelopment(): Promise<Runtime> {
  // `hookline serve` has set the runtime before Next starts, so a production build need not hold a second copy.
  if (process.env.NODE_ENV !== "production") {
    const [{ Runtime }, { readConfig }] = await Promise.all([import("./runtime"), import("./config")]);
    const runtime = await Runtime.open(readConfig(process.env));
    const notice = await (await import("./first-run")).prepareFirstRun(runtime);
    if (notice) console.log(notice);
    return runtime;
  }
  throw new Error("Start Hookline with `hookline serve` or `npm start`, not with `next start`.");
}

export function currentRuntime(): Promise<Runtime> {
  return (holder[CURRENT] ??= openForDevelopment());
}
