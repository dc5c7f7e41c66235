import { fileURLToPath } from "node:url";
import { type Child, startChild } from "./child";
import { temporaryFolder } from "./temporary-folder";

export const hooklineBin: string = fileURLToPath(new URL("../bin/hookline.js", import.meta.url));

/** `undefined` leaves a variable unset. */
export type Env = Record<string, string | undefined>;

const HOOKLINE_SETTING = /^(HOOKLINE_.*|(NEXT)?AUTH_.*|DATABASE_URL|PORT|HOST|NODE_ENV|FORCE_COLOR)$/;

/** This process's environment without the developer's own Hookline settings, and with the given ones. */
export function isolatedEnv(env: Env = {}): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !HOOKLINE_SETTING.test(name));
  return { ...Object.fromEntries(inherited), ...env } as NodeJS.ProcessEnv;
}

export interface Launch {
  /** Another copy of the `hookline` command than this checkout's. */
  bin?: string;
  /** The default is an empty folder, where it finds no `.env`. */
  cwd?: string;
}

/** Runs the built `hookline` command. */
export function startHookline(args: string[], env: Env = {}, launch: Launch = {}): Child {
  const { bin = hooklineBin, cwd = temporaryFolder("cwd") } = launch;
  return startChild(process.execPath, [bin, ...args], { cwd, env: isolatedEnv(env) });
}
