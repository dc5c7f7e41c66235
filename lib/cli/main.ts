import { Command } from "commander";
import { VERSION } from "@/lib/contracts/version";
import { loadEnvFile } from "@/lib/runtime/env-file";
import { isForOperator } from "@/lib/runtime/start-error";
import { addDbCommands } from "./db";
import { addServeCommand } from "./serve";

const program = new Command("hookline").description("A self-hosted webhook service.").version(VERSION);
addServeCommand(program);
addDbCommands(program);

try {
  loadEnvFile();
  await program.parseAsync();
} catch (error) {
  console.error(isForOperator(error) ? error.message : error);
  process.exit(1);
}
