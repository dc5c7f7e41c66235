import { type Command, Option } from "commander";
import type { ProcessRole } from "@/lib/runtime/config";

const ROLES: ProcessRole[] = ["all", "api", "worker"];

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("Run Hookline: the API, the dashboard and delivery")
    .addOption(new Option("--role <role>", "on PostgreSQL, run only a part").choices(ROLES).default("all"))
    .addHelpText("after", "\nExamples:\n  PORT=8080 hookline serve\n  hookline serve --role worker")
    .action(async ({ role }: { role: ProcessRole }) => {
      // Loaded here, so that the other commands start quickly.
      const { readConfig } = await import("@/lib/runtime/config");
      const { serve } = await import("@/lib/runtime/serve");
      const { routeRequests } = await import("@/lib/http/node-listener");
      await serve(readConfig(process.env), role, routeRequests);
    });
}
