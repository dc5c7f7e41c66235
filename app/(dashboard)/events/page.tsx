import type { Metadata } from "next";
import type { ReactNode } from "react";
import { EraseMatching } from "@/components/events/erase";
import { EventLog } from "@/components/events/event-log";
import { PageHeader } from "@/components/ui/page-header";

export const metadata: Metadata = { title: "Events" };

export default function EventsPage(): ReactNode {
  return (
    <>
      <PageHeader title="Events" actions={<EraseMatching />} />
      <EventLog />
    </>
  );
}
