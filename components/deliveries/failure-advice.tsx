import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import type { AttemptError } from "@/lib/contracts/operations/deliveries";
import { adviceFor } from "./advice";

export function FailureAdvice({ error, statusCode }: { error: AttemptError; statusCode: number | null }): ReactNode {
  const { cause, advice } = adviceFor(error, statusCode);
  return (
    <Callout tone="danger" title={cause}>
      {error.code !== "http_status" && <p className="my-1 font-mono text-xs">{error.message}</p>}
      <p>{advice}</p>
    </Callout>
  );
}
