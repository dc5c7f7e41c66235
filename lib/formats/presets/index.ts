import { formatDefinitionSchema, type FormatDefinition } from "@/lib/contracts/format-definition";
import { generalPresets } from "./general";
import { productPresets } from "./products";

export const presets: readonly FormatDefinition[] = [...generalPresets, ...productPresets].map((preset) =>
  formatDefinitionSchema.parse(preset),
);
