import type { Command } from "commander";
import { createOutboxSql, grantOutboxSql } from "@/db/outbox/definition";

function printSql({ role }: { role?: string }): void {
  console.log(createOutboxSql());
  if (role) console.log(grantOutboxSql(role));
}

export function addOutboxCommands(program: Command): void {
  program
    .command("outbox")
    .description("Set up publishing from your product's own PostgreSQL transactions")
    .command("sql")
    .description("Print the SQL that creates the table hookline_outbox")
    .option("--role <name>", "also grant this role the rights that Hookline needs")
    .addHelpText(
      "after",
      '\nExamples:\n  hookline outbox sql\n  hookline outbox sql --role hookline | psql "$SHOP_DATABASE"',
    )
    .action(printSql);
}
