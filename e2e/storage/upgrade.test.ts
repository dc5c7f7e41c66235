import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { VERSION } from "@/lib/contracts/version";
import { readConfig } from "@/lib/runtime/config";
import { openStorage } from "@/lib/runtime/storage";
import { counterErrors } from "@/testing/counters";
import { databaseEnv, engines } from "@/testing/engines";
import { countRows, runSql, tableNames } from "@/testing/rows";
import { stageOf } from "@/testing/stage";
import { fingerprintOf, FIXTURES, type FixtureNotes, migrationsOf } from "./fixture-files";
import { expectIntact } from "./intact";

const versions = readdirSync(FIXTURES).filter((name) => /^\d/.test(name));

it("has a fixture of this version, which `npm run db:fixtures` writes", () => {
  expect(versions).toContain(VERSION);
});

describe.concurrent.each(versions.flatMap((version) => engines.map((engine) => [version, engine])))(
  "a database of version %s on %s",
  (version, engine) => {
    const read = (extension) => readFileSync(`${FIXTURES}/${version}/${engine}.${extension}`, "utf8");
    const { masterKey, migrations, rowCounts, keepsakes }: FixtureNotes = JSON.parse(read("json"));

    it("has had migrations that nobody has edited since", () => {
      const present = migrationsOf(engine).map(fingerprintOf).slice(0, migrations.length);
      expect(present, "Add a migration. If this version is not released, run `npm run db:fixtures`.").toEqual(
        migrations,
      );
    });

    it("opens with its rows, secrets, keys, passwords, formats and pending retries", async (test) => {
      const env = { ...(await databaseEnv(engine)), HOOKLINE_SECRET: masterKey };
      await runSql(env, read("sql"));

      await (await openStorage(readConfig(env), { exclusive: true })).close();
      const tables = (await tableNames(env)).filter((table) => table in rowCounts);
      expect(tables).toEqual(expect.arrayContaining(["events", "deliveries", "attempts", "webhooks", "audit_log"]));
      for (const table of tables) {
        // The upgrade from 0.1.0 adds the installation's own totals.
        const hasGrown = version === "0.1.0" && ["delivery_counts", "response_times"].includes(table);
        const kept = hasGrown ? `${table} where webhook_id <> '*'` : table;
        expect(await countRows(env, kept), table).toBe(rowCounts[table]);
      }
      expect(await counterErrors(env, { withAttempts: true })).toEqual([]);

      const stage = stageOf(test);
      const [server, receiver] = [await stage.server({ env }), await stage.receiver(500)];
      for (const name of ["standard", "custom"]) {
        const changes = { url: `${receiver.url}/${name}`, active: true };
        expect((await server.api("PATCH", `/webhooks/${keepsakes[name].webhookId}`, changes)).status).toBe(200);
      }
      await expectIntact(server, receiver, keepsakes);
    });
  },
);
