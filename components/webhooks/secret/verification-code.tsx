"use client";

import type { ReactNode } from "react";
import { useApiQuery } from "@/components/api/hooks";
import { SnippetTabs } from "@/components/ui/snippet-tabs";
import { Loaded } from "@/components/ui/states";

export function VerificationCode({ webhookId, maxHeight }: { webhookId: string; maxHeight: string }): ReactNode {
  const query = useApiQuery("webhooks_verification_code", { id: webhookId });
  return (
    <Loaded query={query}>
      {({ data }) => <SnippetTabs label="Verification code" snippets={data} maxHeight={maxHeight} />}
    </Loaded>
  );
}
