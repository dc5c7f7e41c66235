import pg from "pg";
import { createOutboxSql } from "@/db/outbox/definition";
import { createPostgresDatabase } from "./postgres";
import { type AnyRow, queryRows, runSql } from "./rows";

/** A product's own database. */
export interface Product {
  url: string;
  /** Runs any number of statements, and commits them. */
  run(sql: string): Promise<void>;
  query<Row extends object = AnyRow>(sql: string): Promise<Row[]>;
  /** Inserts rows of the type `order.paid` whose data are these numbers. */
  insertNumbers(from: number, to?: number): Promise<void>;
  waiting(): Promise<number>;
  /** For a transaction that stays open. The caller ends the connection. */
  connect(): Promise<pg.Client>;
}

/** In a new database unless one is given. */
export async function createProduct({
  url: given,
  withTable = true,
}: { url?: string; withTable?: boolean } = {}): Promise<Product> {
  const url = given ?? (await createPostgresDatabase());
  const run = (sql: string): Promise<void> => runSql({ DATABASE_URL: url }, sql);
  const query = <Row extends object>(sql: string): Promise<Row[]> => queryRows<Row>({ DATABASE_URL: url }, sql);
  if (withTable) await run(createOutboxSql());
  return {
    url,
    run,
    query,
    insertNumbers: (from, to = from) =>
      run(
        `insert into hookline_outbox (type, data) select 'order.paid', to_json(n) from generate_series(${from}, ${to}) n`,
      ),
    waiting: async () =>
      (await query<{ count: number }>("select count(*) from hookline_outbox where error is null"))[0]?.count ?? 0,
    async connect() {
      const client = new pg.Client(url).on("error", () => {});
      await client.connect();
      return client;
    },
  };
}
