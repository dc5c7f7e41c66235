import { setTimeout as sleep } from "node:timers/promises";
import { invalidField, invalidFields, type FieldError } from "@/lib/contracts/problem";
import { compileSchema, type Validator, type Violation } from "./compile-schema";
import { OUT_OF_TIME, withinTime } from "./time-limit";

export interface SchemaCheck {
  /** Both are JSON text. */
  schema: string;
  data: string;
  /** Where the data is in the request, such as `events.3.data`. */
  path: string;
}

const BASE_LIMIT_MS = 500;
const CHARACTERS_PER_EXTRA_MS = 8 * 1024;
/** Checks may hold the event loop this long before they give it up for as long again. */
const TURN_MS = 20;
const MAX_KEPT_VALIDATORS = 2_000;

// Without these, the work is bounded by the schema's size times the data's, and a small check needs no watchdog thread.
const COSTLY_KEYWORDS = /"(?:pattern|patternProperties|format|\$ref|\$dynamicRef|\$recursiveRef)"|\\u/;
const MAX_UNWATCHED_WORK = 20_000_000;

function fieldErrors(path: string, violations: Violation[]): FieldError[] {
  return violations.map((violation) => ({ path: [path, ...violation.path].join("."), message: violation.message }));
}

/** Holds data to users' JSON Schemas, none of which can keep the process from its other work. */
export class SchemaChecker {
  private readonly compiled = new Map<string, { validate: Validator; isCostly: boolean }>();
  private busyMs = 0;
  private restingUntil = 0;

  constructor(private readonly limitMs: number = BASE_LIMIT_MS) {}

  /** Throws the 422 that says why a schema cannot be used. */
  async admit(schema: string, path: string): Promise<void> {
    if (!this.compiled.has(schema)) await this.inTurn(() => this.compile(schema, path));
  }

  /** Throws the 422 that names what does not meet its schema. All the checks share one time limit. */
  async check(checks: readonly SchemaCheck[]): Promise<void> {
    const jobs: (SchemaCheck & { validate: Validator })[] = [];
    let work = 0;
    let characters = 0;
    for (const each of checks) {
      const { validate, isCostly } =
        this.compiled.get(each.schema) ?? (await this.inTurn(() => this.compile(each.schema, "schema")));
      jobs.push({ ...each, validate });
      work += isCostly ? Infinity : each.schema.length * each.data.length;
      characters += each.data.length;
    }
    let current = "";
    const run = (): FieldError[] =>
      jobs.flatMap(({ validate, data, path }) => {
        current = path;
        return fieldErrors(path, validate(data));
      });
    const limit = this.limitMs + characters / CHARACTERS_PER_EXTRA_MS;
    const errors = work <= MAX_UNWATCHED_WORK ? run() : await this.inTurn(() => withinTime(limit, run));
    if (errors === OUT_OF_TIME) {
      const cause = "Look for a pattern that backtracks, such as (a+)+, or for references that multiply.";
      throw invalidField(current, `Checking this against its schema took over ${Math.floor(limit)} ms. ${cause}`);
    }
    if (errors.length > 0) throw invalidFields(errors);
  }

  private compile(schema: string, path: string): { validate: Validator; isCostly: boolean } {
    const known = this.compiled.get(schema);
    if (known) return known;
    const validate = compileSchema(schema);
    if (Array.isArray(validate)) throw invalidFields(fieldErrors(path, validate));
    if (this.compiled.size >= MAX_KEPT_VALIDATORS) this.compiled.clear();
    const entry = { validate, isCostly: COSTLY_KEYWORDS.test(schema) };
    this.compiled.set(schema, entry);
    return entry;
  }

  /** Work is followed by an equal rest, so that a stream of it leaves half of the time to deliveries and requests. */
  private async inTurn<Result>(work: () => Result): Promise<Result> {
    while (performance.now() < this.restingUntil) await sleep(this.restingUntil - performance.now());
    const start = performance.now();
    try {
      return work();
    } finally {
      this.busyMs += performance.now() - start;
      if (this.busyMs > TURN_MS) {
        this.restingUntil = performance.now() + this.busyMs;
        this.busyMs = 0;
      }
    }
  }
}
