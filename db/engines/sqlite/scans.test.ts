import { statSync } from "node:fs";
import { join } from "node:path";
import { sql } from "drizzle-orm";
import { expect, it, onTestFinished } from "vitest";
import { programFile } from "@/lib/runtime/package-root";
import { temporaryFolder } from "@/testing/temporary-folder";
import { driverError } from "../../errors";
import { openConnection } from "./driver";
import { SqliteScans } from "./scans";

const MIB = 1024 * 1024;

function open(mostBytes = 64 * MIB) {
  const file = join(temporaryFolder("scans"), "test.db");
  const writer = openConnection(file, { timeout: 0 });
  writer.exec("pragma journal_mode = WAL; pragma synchronous = OFF; create table rows (data blob)");
  const cut = () => void writer.pragma("wal_checkpoint(TRUNCATE)");
  const isTooLong = () => statSync(`${file}-wal`).size > mostBytes;
  const scans = new SqliteScans(programFile("scan-thread"), file, { isTooLong, cut });
  onTestFinished(() => scans.close().then(() => void writer.close()));
  const write = (bytes) => writer.prepare("insert into rows values (zeroblob(?))").run(bytes);
  const read = (query) => scans.orm.values(query);
  const countSlowly = (steps) =>
    read(sql`with recursive n(i) as (select count(*) from rows union all select i + 1 from n limit ${steps})
      select min(i) from n`);
  return { file, write, read, countSlowly };
}

it("reads what was committed just before, and refuses to write", async () => {
  const { write, read } = open();
  for (const count of [1, 2]) {
    write(1);
    expect(await read(sql`select count(*) from rows`)).toEqual([[count]]);
  }
  const refusal = await read(sql`delete from rows returning 1`).catch(driverError);
  expect(refusal).toMatchObject({ code: "SQLITE_READONLY" });
  expect(await read(sql`select count(*) from rows`)).toEqual([[2]]);
});

it("finishes a short read while a long one runs", async () => {
  const { countSlowly } = open();
  await Promise.all([countSlowly(1), countSlowly(1)]);
  const finished = [];
  await Promise.all([2_000_000, 1].map((steps) => countSlowly(steps).then(() => finished.push(steps))));
  expect(finished).toEqual([1, 2_000_000]);
});

it("keeps the log short while scans overlap without a gap", async () => {
  const { file, write, countSlowly } = open(MIB);
  let longest = 0;
  const scanAndWrite = async (steps) => {
    for (let round = 0; round < 30; round++) {
      write(MIB / 4);
      longest = Math.max(longest, statSync(`${file}-wal`).size);
      await countSlowly(steps);
    }
  };
  await Promise.all([20_000, 30_000].map(scanAndWrite));
  expect(longest).toBeLessThan(2 * MIB);
});
