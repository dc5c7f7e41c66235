import type { Metadata } from "next";
import type { ReactNode } from "react";
import { FormatDetail } from "@/components/formats/format-detail";

export const metadata: Metadata = { title: "Format" };

export default async function Page({ params }: { params: Promise<{ name: string }> }): Promise<ReactNode> {
  return <FormatDetail name={(await params).name} />;
}
