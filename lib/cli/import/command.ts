import type { Command } from "commander";
import { Hookline } from "@/lib/client";
import { UsageError } from "../failure";
import { countValue } from "../option-values";
import { connectWith, remote, type RemoteOptions, withExamples } from "../remote";
import { importApplications } from "./applications";
import { importEndpoints } from "./endpoints";
import { importEventTypes } from "./event-types";
import { Report } from "./report";
import type { Importing } from "./save";
import { ImportStopped, SvixApi } from "./svix-api";

interface ImportOptions extends RemoteOptions {
  url: string;
  token?: string;
  dryRun?: boolean;
  retries: number;
}

function withoutApiPath(url: string): string {
  return url.trim().replace(/(?:\/api\/v1)?\/*$/, "");
}

/** Checked here because fetch would repeat a password or a token in its own error. */
function svixConnection(options: ImportOptions): { url: string; token: string } {
  const url = withoutApiPath(options.url);
  if (!/^https?:\/\/[^\s/@?#]+(?:\/[^\s?#]*)?$/i.test(url) || !URL.canParse(url)) {
    throw new UsageError("--url must look like https://svix.example.com or http://127.0.0.1:8071.");
  }
  // People copy it from an Authorization header.
  const token = (options.token?.trim() || process.env.SVIX_TOKEN?.trim())?.replace(/^Bearer\s+/i, "");
  if (!token) throw new UsageError("Set SVIX_TOKEN, or give --token.");
  if (!/^[!-~]+$/.test(token)) throw new UsageError("Svix's token holds a space or a character that no token has.");
  return { url, token };
}

function hooklineConnection(options: ImportOptions): { url: string; token: string } {
  return connectWith(options, (connection) => {
    // The client refuses an address or a key that cannot be right.
    new Hookline(connection);
    return { url: `${withoutApiPath(connection.url)}/svix`, token: connection.apiKey ?? "" };
  });
}

function open(options: ImportOptions): Importing {
  const { dryRun: isDryRun = false, retries } = options;
  const report = new Report(isDryRun);
  const shared = { retries, onWait: (message: string) => report.tell(message) };
  const svix = new SvixApi({
    ...shared,
    ...svixConnection(options),
    name: "Svix",
    urlSetting: "--url",
    denial: { statuses: [401], advice: "Check SVIX_TOKEN or --token, and that --url is the token's region." },
  });
  const hookline = new SvixApi({
    ...shared,
    ...hooklineConnection(options),
    name: "Hookline",
    urlSetting: "HOOKLINE_URL or --server",
    denial: { statuses: [401, 403], advice: "HOOKLINE_API_KEY or --key must be an admin key for all workspaces." },
  });
  return { svix, hookline, report, isDryRun };
}

/** Gives the reason, if it stopped before the end. */
async function copyAll(importing: Importing): Promise<ImportStopped | undefined> {
  try {
    await importEventTypes(importing);
    await importEndpoints(importing, await importApplications(importing));
  } catch (error) {
    if (error instanceof ImportStopped) return error;
    throw error;
  }
}

async function importFromSvix(options: ImportOptions): Promise<void> {
  const importing = open(options);
  const { report, isDryRun } = importing;
  const stopped = await copyAll(importing);
  if (options.json) report.printJson(stopped?.message ?? null);
  else if (!stopped || !report.isEmpty) report.print();

  if (stopped) report.tell(stopped.message, "The import stopped. Running it again is safe, and adds the rest.");
  else if (isDryRun)
    report.tell("This was a dry run, and nothing was saved. Hookline checks URLs and names when it saves.");
  process.exitCode = stopped?.exitCode ?? report.exitCode;
}

const EXAMPLES = [
  "hookline import svix --url http://127.0.0.1:8071 --dry-run",
  "hookline import svix --url https://svix.example.com --json > report.json",
];

export function addImportCommands(program: Command): void {
  const group = withExamples(program.command("import").description("Move in from another service"), EXAMPLES);
  const svix = group
    .command("svix")
    .description("Copy event types, applications and endpoints from Svix, with their ids and secrets")
    .requiredOption("--url <url>", "where Svix's API is")
    .option("--token <token>", "a token for Svix (default: SVIX_TOKEN, which stays out of the shell's history)")
    .option("--dry-run", "show what would change, and save nothing")
    .option("--retries <count>", "of a request that gets a 5xx or no response", countValue, 7);
  remote(svix, EXAMPLES).action(importFromSvix);
}
