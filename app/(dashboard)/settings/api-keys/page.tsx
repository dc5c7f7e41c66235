import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ApiKeyList } from "@/components/api-keys/api-key-list";

export const metadata: Metadata = { title: "API keys" };

export default function ApiKeysPage(): ReactNode {
  return <ApiKeyList />;
}
