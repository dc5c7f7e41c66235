import pg from "pg";
import { expect, onTestFinished, test } from "vitest";
import { createPostgresDatabase, startPostgres } from "./postgres";

async function query(url, text) {
  const client = new pg.Client(url);
  await client.connect();
  return client.query(text).finally(() => client.end());
}

test("each database starts empty", async () => {
  const [first, second] = await Promise.all([createPostgresDatabase(), createPostgresDatabase()]);
  await query(first, "create table notes (text text)");
  await expect(query(second, "select * from notes")).rejects.toThrow("does not exist");
});

test("an own server refuses connections while stopped, and has its rows after a crash", async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.destroy);
  await query(postgres.url, "create table notes as select 'kept' as text");
  await postgres.stop({ crash: true });
  await expect(query(postgres.url, "select 1")).rejects.toThrow("ECONNREFUSED");
  await postgres.start();
  expect((await query(postgres.url, "select * from notes")).rows).toEqual([{ text: "kept" }]);
});
