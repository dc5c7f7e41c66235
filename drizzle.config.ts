import { defineConfig } from "drizzle-kit";

const engine = process.env.DB_ENGINE === "postgres" ? "postgres" : "sqlite";

export default defineConfig({
  dialect: engine === "postgres" ? "postgresql" : "sqlite",
  schema: "./db/schema/generate.cjs",
  out: `./drizzle/${engine}`,
});
