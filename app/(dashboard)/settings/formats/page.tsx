import type { Metadata } from "next";
import type { ReactNode } from "react";
import { FormatList } from "@/components/formats/format-list";

export const metadata: Metadata = { title: "Formats" };

export default function Page(): ReactNode {
  return <FormatList />;
}
