import { type Command, Option } from "commander";
import { KEY_SCOPES, type KeyScope } from "@/lib/contracts/permissions";
import { clientFor, remote, type RemoteOptions, withExamples } from "./remote";
import { printFields, printJson, tell } from "./terminal";

const EXAMPLES = [
  "hookline keys create --name shop --scope publish",
  "hookline keys create --name acme-reports --scope read --workspace acme --json",
];

export function addKeyCommands(program: Command): void {
  const command = withExamples(program.command("keys").description("Make API keys"), EXAMPLES)
    .command("create")
    .description("Create an API key, and show it once; needs an admin key")
    .requiredOption("--name <name>", "what it is for")
    .addOption(new Option("--scope <scope>", "what it may do").choices(KEY_SCOPES).makeOptionMandatory())
    .option("--workspace <id>", "bind it to one workspace");
  remote(command, EXAMPLES).action(
    async (options: RemoteOptions & { name: string; scope: KeyScope; workspace?: string }) => {
      const { name, scope, workspace } = options;
      const created = await clientFor(options).apiKeys.create({ name, scope, workspace });
      if (options.json) return printJson(created);
      printFields({ ID: created.id, Name: created.name, Scope: scope, Workspace: created.workspace, Key: created.key });
      tell("", "Keep the key now. It is not shown again.");
    },
  );
}
