// drizzle-kit reads a module's exports as its list of tables.
const { postgresTables, sqliteTables } = require("./index");

module.exports = process.env.DB_ENGINE === "postgres" ? postgresTables : sqliteTables;
