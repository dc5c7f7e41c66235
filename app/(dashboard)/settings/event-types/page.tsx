import type { Metadata } from "next";
import type { ReactNode } from "react";
import { EventTypeCatalogue } from "@/components/event-types/event-type-catalogue";

export const metadata: Metadata = { title: "Event types" };

export default function Page(): ReactNode {
  return <EventTypeCatalogue />;
}
