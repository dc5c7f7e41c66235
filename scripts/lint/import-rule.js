import { dirname, relative, resolve } from "node:path";
import { inRoot, root } from "../support/steps.js";

/** From the bottom up. A part may import those of earlier rows, and those beside it where `ALSO` says so. */
const SERVER_LAYERS = [
  ["lib/json"],
  ["lib/contracts", "lib/threads"],
  ["db", "lib/formats", "lib/crypto"],
  ["lib/delivery"],
  ["lib/operations", "lib/auth"],
  ["lib/outbox"],
  ["lib/runtime"],
  ["lib/http", "lib/mcp"],
  ["app"],
];
const BROWSER_SAFE = ["lib/json", "lib/contracts"];

/** @type {Record<string, string[]>} */
const ALSO = {
  "lib/client": BROWSER_SAFE,
  components: [...BROWSER_SAFE, "lib/client"],
  "lib/cli": [...BROWSER_SAFE, "lib/client", "lib/runtime"],
  app: ["components", "lib/client"],
  "lib/svix": BROWSER_SAFE,
  "lib/http": ["lib/mcp", "lib/svix"],
  "lib/operations": ["lib/auth"],
};

/**
 * The commands that start an adapter or print SQL, the thread that gives SQLite a function for a format's `uuid`, and the file that
 * turns Svix's iterators into cursors.
 * @type {Record<string, string[]>}
 */
const ALSO_FOR_FILE = {
  [inRoot("lib/cli/serve.ts")]: ["lib/http"],
  [inRoot("lib/cli/mcp.ts")]: ["lib/mcp"],
  [inRoot("lib/svix/paging.ts")]: ["lib/operations"],
  [inRoot("lib/cli/outbox.ts")]: ["db"],
  [inRoot("db/engines/sqlite/scan-thread.ts")]: ["lib/formats"],
};

const DATABASE_PACKAGE = /^(drizzle-orm|better-sqlite3|pg)($|\/)/;

/**
 * @param {string} path Absolute.
 * @returns {string} Such as `db` or `lib/delivery`.
 */
function partOf(path) {
  const [first = "", second] = relative(root, path).split(/[\\/]/);
  return first === "lib" ? `lib/${second}` : first;
}

/**
 * @param {string} part
 * @returns {string[]}
 */
function importableBy(part) {
  const layer = SERVER_LAYERS.findIndex((parts) => parts.includes(part));
  return [...SERVER_LAYERS.slice(0, Math.max(layer, 0)).flat(), ...(ALSO[part] ?? [])];
}

/** @type {import("eslint").Rule.RuleModule} */
export const importRule = {
  meta: {
    type: "problem",
    messages: {
      direction: "{{from}} may not import {{to}}. It may import: {{allowed}}.",
      database: "Only db/ may import {{name}}.",
      alias: "Import another folder as @/{{to}}/…",
    },
  },
  create(context) {
    const from = partOf(context.filename);
    const allowed = [...importableBy(from), ...(ALSO_FOR_FILE[context.filename] ?? [])];

    /** @type {(node: { source?: import("estree").Expression | null }) => void} */
    const check = ({ source: node }) => {
      if (node?.type !== "Literal" || typeof node.value !== "string") return;
      const name = node.value;
      if (from !== "db" && DATABASE_PACKAGE.test(name)) context.report({ node, messageId: "database", data: { name } });

      const isRelative = name.startsWith(".");
      if ((!isRelative && !name.startsWith("@/")) || name.endsWith("/package.json")) return;
      const to = partOf(isRelative ? resolve(dirname(context.filename), name) : resolve(root, name.slice(2)));
      if (to === from) return;
      const data = { from, to, allowed: allowed.join(", ") || "nothing" };
      if (!allowed.includes(to)) context.report({ node, messageId: "direction", data });
      else if (isRelative) context.report({ node, messageId: "alias", data });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
