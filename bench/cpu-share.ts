import { accessSync, constants, existsSync, mkdirSync, rmdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Short, because a process that has used its share stands still for the rest of the period, with its locks held. */
const PERIOD_MICROS = 20_000;
const IS_VERSION_2 = existsSync("/sys/fs/cgroup/cgroup.controllers");
const ROOT = IS_VERSION_2 ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu";

export function canLimitCpu(): boolean {
  try {
    accessSync(ROOT, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Holds each process, with all its threads, to that share of one core while `work` runs. It uses Linux's cgroups. */
export async function withCpuShare<Result>(
  pids: readonly number[],
  share: number,
  work: () => Promise<Result>,
): Promise<Result> {
  const quota = Math.round(share * PERIOD_MICROS);
  const limits = IS_VERSION_2
    ? { "cpu.max": `${quota} ${PERIOD_MICROS}` }
    : { "cpu.cfs_period_us": PERIOD_MICROS, "cpu.cfs_quota_us": quota };
  const groupOf = (pid: number): string => join(ROOT, `hookline-bench-${pid}`);
  try {
    for (const pid of pids) {
      mkdirSync(groupOf(pid));
      for (const [file, value] of Object.entries({ ...limits, "cgroup.procs": pid }))
        writeFileSync(join(groupOf(pid), file), String(value));
    }
    return await work();
  } finally {
    for (const pid of pids.filter((one) => existsSync(groupOf(one)))) {
      // Only an empty group can be removed.
      if (existsSync(`/proc/${pid}`)) writeFileSync(join(ROOT, "cgroup.procs"), String(pid));
      rmdirSync(groupOf(pid));
    }
  }
}
