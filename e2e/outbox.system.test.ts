import { readFileSync } from "node:fs";
import { generateDrizzleJson, generateMigration } from "drizzle-kit/api";
import * as orm from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import * as core from "drizzle-orm/pg-core";
import ts from "typescript";
import { expect, it, onTestFinished } from "vitest";
import { hooklineBin } from "@/testing/hookline-process";
import { createProduct, type Product } from "@/testing/outbox";
import { startPooler } from "@/testing/pooler";
import { startReceiver } from "@/testing/receiver";
import { queryRows } from "@/testing/rows";
import { startServer } from "@/testing/server";
import { runInShell } from "@/testing/shell";
import { waitUntil } from "@/testing/wait";

const PAGE = readFileSync(new URL("../docs/outbox.md", import.meta.url), "utf8");
const ORDERS = "create table orders (id int primary key, status text); insert into orders values (1042, 'open')";

function examplesIn(language: string): string[] {
  return [...PAGE.matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, name, code]) => (name === language ? [code] : []));
}

/** Runs TypeScript as a module that may import Drizzle, with these variables in scope. Gives its exports. */
async function runExample(code: string, scope: object = {}): Promise<Record<string, unknown>> {
  const script = ts.transpile(code, { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022 });
  const modules = { "drizzle-orm": orm, "drizzle-orm/pg-core": core };
  const variables = { ...scope, exports: {}, require: (name) => modules[name] };
  const AsyncFunction = Object.getPrototypeOf(runExample).constructor;
  await new AsyncFunction(...Object.keys(variables), script)(...Object.values(variables));
  return variables.exports;
}

/** A server that reads the outbox at this URL, and a receiver of all its events. */
async function serveOutbox(url: string) {
  const receiver = await startReceiver();
  onTestFinished(receiver.close);
  const server = await startServer({ env: { HOOKLINE_OUTBOX_URL: url } });
  onTestFinished(server.kill);
  await server.api("POST", "/webhooks", { url: receiver.url });
  const body = async (index: number) => String((await waitUntil(() => receiver.requests[index])).body);
  return { server, body };
}

function shapeOf(product: Product): Promise<object[]> {
  return product.query(`
    select concat_ws(' ', column_name, data_type, is_nullable, column_default, identity_generation) as part
    from information_schema.columns where table_name = 'hookline_outbox'
    union all select indexdef from pg_indexes where tablename = 'hookline_outbox' order by 1`);
}

it("the manual's commands and SQL publish an event, and retry a refused row", async () => {
  const product = await createProduct({ withTable: false });
  const [[setUp], [publish, retry, ...others]] = [examplesIn("sh"), examplesIn("sql")];
  expect(others).toEqual([]);
  await product.run(`create role hookline login; ${ORDERS}`);
  await runInShell(
    `hookline() { "${process.execPath}" "${hooklineBin}" "$@"; }; SHOP_DATABASE=${product.url}\n${setUp}`,
  );
  const { server, body } = await serveOutbox(product.url.replace("postgres@", "hookline@"));

  await product.run(publish);
  expect(await body(0)).toContain('{"order":1042,"total":49.90}');

  await product.run(`insert into hookline_outbox (type, data, workspace) values ('order.paid', '{}', 'acme')`);
  await waitUntil(async () => (await server.api("GET", "/outbox")).body.refused === 1);
  await server.api("POST", "/workspaces", { id: "acme" });
  await product.run(retry);
  await waitUntil(async () => (await server.api("GET", "/events?workspace=acme")).body.data.length === 1);
});

it("the manual's Drizzle schema makes the same table, and its transaction publishes an event", async () => {
  const product = await createProduct({ withTable: false });
  const [schema, publish, ...others] = examplesIn("ts");
  expect(others).toEqual([]);
  const { outbox } = await runExample(schema);
  const migration = await generateMigration(generateDrizzleJson({}), generateDrizzleJson({ outbox }));
  await product.run(`${migration.join("\n")} ${ORDERS}`);
  expect(await shapeOf(product)).toEqual(await shapeOf(await createProduct()));
  const { server, body } = await serveOutbox(product.url);

  const client = await product.connect();
  onTestFinished(() => client.end());
  const orders = core.pgTable("orders", { id: core.integer(), status: core.text() });
  await runExample(publish, { db: drizzle({ client }), orders, outbox });
  expect(JSON.parse(await body(0)).data).toEqual({ order: 1043 });
  expect((await server.api("GET", "/events")).body.data).toMatchObject([{ metadata: { customer: "c_7" } }]);
});

it("two processes publish each row once and in order through PgBouncer, and one is killed", async () => {
  const product = await createProduct();
  const pooler = await startPooler(product.url);
  onTestFinished(pooler.close);
  const env = { HOOKLINE_OUTBOX_URL: pooler.url };
  const first = await startServer({ engine: "postgres", env, args: ["--role", "worker"] });
  onTestFinished(first.kill);
  const second = await startServer({ env: first.env, args: ["--role", "worker"] });
  onTestFinished(second.kill);

  await product.insertNumbers(1, 4_000);
  await waitUntil(async () => (await product.waiting()) < 4_000);
  await first.kill();
  await waitUntil(async () => (await product.waiting()) === 0);

  const events = await queryRows(first.env, "select data from events order by id");
  expect(events.map(({ data }) => Number(data))).toEqual(Array.from({ length: 4_000 }, (_, index) => index + 1));
  expect(second.output()).not.toMatch(/"level":"(?:warn|error)"/);
});
