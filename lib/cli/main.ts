import { Command } from "commander";
import { VERSION } from "@/lib/contracts/version";
import { loadEnvFile } from "@/lib/runtime/env-file";
import { addDbCommands } from "./db";
import { addDeliveryCommands } from "./deliveries";
import { addEventTypeCommands } from "./event-types";
import { addEventCommands } from "./events";
import { reportFailure } from "./failure";
import { addImportCommands } from "./import/command";
import { addKeyCommands } from "./keys";
import { addListenCommand } from "./listen";
import { addMcpCommand } from "./mcp";
import { addOutboxCommands } from "./outbox";
import { addPullCommand } from "./pull";
import { withExamples } from "./remote";
import { addServeCommand } from "./serve";
import { tell } from "./terminal";
import { addUsersCommands } from "./users";
import { addWebhookCommands } from "./webhooks";

const program = new Command("hookline")
  .description("A self-hosted webhook service.")
  .version(VERSION)
  .exitOverride()
  // Commander repeats what was typed.
  .configureOutput({ outputError: (message) => tell(...message.trimEnd().split("\n")) });

program.commandsGroup("With a running Hookline, at HOOKLINE_URL with HOOKLINE_API_KEY:");
addWebhookCommands(program);
addEventCommands(program);
addEventTypeCommands(program);
addDeliveryCommands(program);
addKeyCommands(program);
addImportCommands(program);
addListenCommand(program);
addPullCommand(program);
addMcpCommand(program);

program.commandsGroup("On the server, with its settings:");
addServeCommand(program);
addDbCommands(program);
addOutboxCommands(program);
addUsersCommands(program);

withExamples(program, [
  "hookline serve",
  "hookline webhooks create --url https://example.com/hook",
  `hookline events publish --type order.paid --data '{"order":42}'`,
  "hookline listen --forward http://localhost:4000/hook",
]);

try {
  loadEnvFile();
  await program.parseAsync();
} catch (error) {
  const code = reportFailure(error);
  // A start that failed half-way may hold the process open. What is on its way into a pipe goes first.
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}
