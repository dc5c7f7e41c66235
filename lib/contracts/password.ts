import { z } from "zod";

export const SHORTEST_PASSWORD = 8;
const LONGEST_PASSWORD = 1_024;

/** A password that is being chosen. It is taken as typed: spaces count. */
export const newPasswordField: z.ZodString = z
  .string()
  .min(SHORTEST_PASSWORD, `Must have ${SHORTEST_PASSWORD} characters or more.`)
  .max(LONGEST_PASSWORD, "Must be at most 1,024 characters.");
