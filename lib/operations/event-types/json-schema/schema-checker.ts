import { invalidField, invalidFields, type FieldError } from "@/lib/contracts/problem";
import { compileSchema, type Validator, type Violation } from "./compile-schema";
import { OUT_OF_TIME } from "./time-limit";
import { WorkQueue } from "./work-queue";

export interface SchemaCheck {
  /** Both are JSON text. */
  schema: string;
  data: string;
  /** Where the data is in the request, such as `events.3.data`. */
  path: string;
}

const BASE_LIMIT_MS = 500;
const CHARACTERS_PER_EXTRA_MS = 8 * 1024;
const COMPILE_LIMIT_MS = 3000;
const MAX_KEPT_VALIDATORS = 2_000;

function fieldErrors(path: string, violations: Violation[]): FieldError[] {
  return violations.map((violation) => ({ path: [path, ...violation.path].join("."), message: violation.message }));
}

/** Holds data to users' JSON Schemas, none of which can keep the process from its other work. */
export class SchemaChecker {
  private readonly compiled = new Map<string, Validator>();
  private readonly queue = new WorkQueue();

  constructor(private readonly limitMs: number = BASE_LIMIT_MS) {}

  /** Throws the 422 that says why a schema cannot be used. */
  async admit(schema: string, path: string): Promise<void> {
    if (!this.compiled.has(schema)) await this.compile(schema, path);
  }

  /** Throws the 422 that names what does not meet its schema. All the checks share one time limit. */
  async check(checks: readonly SchemaCheck[]): Promise<void> {
    const jobs: (SchemaCheck & { validate: Validator })[] = [];
    let characters = 0;
    for (const each of checks) {
      const validate = this.compiled.get(each.schema) ?? (await this.compile(each.schema, "schema"));
      jobs.push({ ...each, validate });
      characters += each.data.length;
    }
    let current = "";
    const run = (): FieldError[] =>
      jobs.flatMap(({ validate, data, path }) => {
        current = path;
        return fieldErrors(path, validate(data));
      });
    const limit = this.limitMs + characters / CHARACTERS_PER_EXTRA_MS;
    const errors = await this.queue.run(limit, run);
    if (errors === OUT_OF_TIME) {
      const cause = "Look for a pattern that backtracks, such as (a+)+, or for references that multiply.";
      throw invalidField(current, `Checking this against its schema took over ${Math.floor(limit)} ms. ${cause}`);
    }
    if (errors.length > 0) throw invalidFields(errors);
  }

  private async compile(schema: string, path: string): Promise<Validator> {
    // Of the publishes that meet a new schema together, only the first compiles it.
    const compiled = await this.queue.run(COMPILE_LIMIT_MS, () => this.compiled.get(schema) ?? this.keep(schema, path));
    if (compiled === OUT_OF_TIME) throw invalidField(path, "The schema is too intricate to check events with.");
    return compiled;
  }

  private keep(schema: string, path: string): Validator {
    const validate = compileSchema(schema);
    if (Array.isArray(validate)) throw invalidFields(fieldErrors(path, validate));
    if (this.compiled.size >= MAX_KEPT_VALIDATORS) this.compiled.clear();
    this.compiled.set(schema, validate);
    return validate;
  }
}
