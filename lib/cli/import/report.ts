// What an import has done so far, as progress while it runs and as a report at its end.
import { EXIT } from "../failure";
import { clip, countOf, print, printJson, printTable, tell } from "../terminal";
import { RequestError } from "./svix-api";

const NOUNS = { event_types: "event type", applications: "application", endpoints: "endpoint" } as const;
/** In a log file a line for each item would bury the report. */
const PROGRESS_EVERY_MS = { terminal: 100, log: 5_000 };

export type Kind = keyof typeof NOUNS;
export type Outcome = "created" | "updated" | "unchanged";
/** Records a part of the item that Hookline does not have. */
export type Note = (reason: string) => void;

export interface Item {
  kind: Kind;
  /** An event type's name, or Svix's id. */
  id: string;
  /** An endpoint's. */
  application?: string;
  /** What the user knows it by, such as its uid. */
  label?: string | null;
}

interface Problem extends Item {
  /** False when the whole item is missing or out of date, and true when only a part is. */
  imported: boolean;
  reason: string;
}

function noCounts(): Record<Outcome | "failed", number> {
  return { created: 0, updated: 0, unchanged: 0, failed: 0 };
}

function describe({ kind, id, application, label }: Item): string {
  const name = `${NOUNS[kind]} ${application ? `${application}/` : ""}${id}`;
  return label ? `${name} (${clip(label, 60)})` : name;
}

export class Report {
  private readonly counts = { event_types: noCounts(), applications: noCounts(), endpoints: noCounts() };
  private readonly problems: Problem[] = [];
  private shownAt = 0;
  private isLineOpen = false;

  constructor(private readonly isDryRun: boolean) {}

  /** Runs the copying of one item, whose failure is recorded and ends nothing else. Tells whether it succeeded. */
  async track(item: Item, copy: (note: Note) => Promise<Outcome>): Promise<boolean> {
    const notes: string[] = [];
    try {
      this.counts[item.kind][await copy((reason) => notes.push(reason))]++;
    } catch (error) {
      if (!(error instanceof RequestError)) throw error;
      this.counts[item.kind].failed++;
      this.fail(item, error.message);
      return false;
    }
    for (const reason of notes) this.note(item, reason);
    return true;
  }

  note(item: Item, reason: string): void {
    this.problems.push({ ...item, imported: true, reason });
  }

  fail(item: Item, reason: string): void {
    this.problems.push({ ...item, imported: false, reason });
  }

  progress(title: string, done: number, total: number): void {
    const { isTTY } = process.stderr;
    const isDue = performance.now() - this.shownAt >= PROGRESS_EVERY_MS[isTTY ? "terminal" : "log"];
    if (!isDue && done < total) return;
    this.shownAt = performance.now();
    const text = `${title}: ${done.toLocaleString("en")} of ${total.toLocaleString("en")}`;
    if (!isTTY) return tell(text);
    this.isLineOpen = done < total;
    process.stderr.write(`\r${text}${this.isLineOpen ? "" : "\n"}`);
  }

  /** Says something without spoiling the line of progress. */
  tell(...lines: string[]): void {
    tell(...(this.isLineOpen ? [""] : []), ...lines);
    this.isLineOpen = false;
  }

  get isEmpty(): boolean {
    return Object.values(this.counts).every((counts) => Object.values(counts).every((count) => count === 0));
  }

  get exitCode(): number {
    if (this.problems.some(({ imported }) => !imported)) return EXIT.failed;
    return this.problems.length > 0 ? EXIT.incomplete : 0;
  }

  printJson(stopped: string | null): void {
    printJson({ dry_run: this.isDryRun, stopped, ...this.counts, problems: this.problems });
  }

  print(): void {
    this.tell();
    const verbs = this.isDryRun ? ["TO CREATE", "TO UPDATE"] : ["CREATED", "UPDATED"];
    const rows = Object.entries(this.counts).map(([kind, counts]) => [
      `${NOUNS[kind as Kind]}s`,
      ...Object.values(counts).map((count) => count.toLocaleString("en")),
    ]);
    printTable([["", ...verbs, "UNCHANGED", "FAILED"], ...rows]);
    this.printProblems("Not imported", false);
    this.printProblems("Imported with a difference", true);
  }

  /** Grouped by reason, because hundreds of endpoints often share one. */
  private printProblems(title: string, imported: boolean): void {
    const byReason = new Map<string, Problem[]>();
    for (const problem of this.problems.filter((each) => each.imported === imported)) {
      const group = byReason.get(problem.reason) ?? [];
      byReason.set(problem.reason, group);
      group.push(problem);
    }
    for (const [reason, group] of byReason) {
      print("", `${title} (${countOf(group.length, "item")}): ${reason}`);
      for (const problem of group) print(`  ${describe(problem)}`);
    }
  }
}
