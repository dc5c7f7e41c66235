import type { VerificationSnippet } from "@/lib/contracts/operations/formats";
import type { CompiledFormat } from "../compile-format";
import { isAsymmetric, keyShapeOf } from "../signer";
import { planVerification } from "../verification-plan";
import { goCode } from "./go";
import { nodeCode } from "./node";
import { opensslCode } from "./openssl";
import { phpCode } from "./php";
import { pythonCode } from "./python";
import type { CodeInput } from "./source";

const LANGUAGES = [
  { language: "node", label: "Node.js", write: nodeCode },
  { language: "python", label: "Python", write: pythonCode },
  { language: "php", label: "PHP", write: phpCode },
  { language: "go", label: "Go", write: goCode },
  { language: "openssl", label: "openssl", write: opensslCode },
] as const;

function notesOn({ signature, hash, keyShape }: Omit<CodeInput, "notes">): string[] {
  if (!hash) return ["The key is the webhook's public key, whpk_ included."];
  if (keyShape === signature.key) return keyShape === "utf8" ? ["The key is the whole secret, with any prefix."] : [];
  if (signature.key !== "whsec") return [`This secret is not ${signature.key}, so its UTF-8 bytes are the key.`];
  return [
    "This secret is not whsec_ and base64, so its UTF-8 bytes are the key.",
    'A Standard Webhooks library needs its raw option for that: { format: "raw" }.',
  ];
}

/** Code that checks this format's requests. The secret only tells its shape; null means a generated one. */
export function verificationCode(
  format: CompiledFormat,
  { webhookId, secret }: { webhookId: string; secret: string | null },
): VerificationSnippet[] {
  const { signature } = format.definition;
  const input = {
    ...planVerification(format.definition, webhookId),
    hash: isAsymmetric(signature) ? null : signature.algorithm.slice("hmac-".length),
    keyShape: secret === null ? signature.key : keyShapeOf(signature, secret),
  };
  const notes = notesOn(input);
  return LANGUAGES.map(({ language, label, write }) => ({ language, label, code: write({ ...input, notes }) }));
}
