"use client";

import { useState } from "react";
import { useApiMutation } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { toast } from "@/components/ui/toast";
import { DEFAULT_WORKSPACE } from "@/lib/contracts/fields";

export interface PublishKey {
  /** Known only to the page that created it. */
  value: string | undefined;
  creating: boolean;
  /** Absent for someone who may not create keys. */
  create: (() => void) | undefined;
}

export function usePublishKey(): PublishKey {
  const { can, workspace } = useScope();
  const [value, setValue] = useState<string>();
  const creation = useApiMutation("api_keys_create", { onSuccess: ({ key }) => setValue(key), onError: toast.error });
  const create = (): void =>
    creation.mutate({
      name: "Getting started",
      scope: "publish",
      workspace: workspace === DEFAULT_WORKSPACE ? undefined : workspace,
    });
  return { value, creating: creation.isPending, create: can("api_keys_create") ? create : undefined };
}
