import type { Implementation } from "../context";
import { previewFormat } from "./preview";
import { getFormat, listFormats } from "./read";
import { getVerificationCode } from "./verification-code";
import { createFormat, deleteFormat, putFormat } from "./write";

export const formatImplementations: Implementation[] = [
  listFormats,
  getFormat,
  createFormat,
  putFormat,
  deleteFormat,
  previewFormat,
  getVerificationCode,
];
