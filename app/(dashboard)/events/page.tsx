import type { Metadata } from "next";
import type { ReactNode } from "react";
import { EventLog } from "@/components/events/event-log";
import { Search } from "@/components/search/search";
import { PageHeader } from "@/components/ui/page-header";

export const metadata: Metadata = { title: "Events" };

export default function EventsPage(): ReactNode {
  return (
    <>
      <PageHeader title="Events" actions={<Search className="max-sm:hidden" />} />
      <EventLog />
    </>
  );
}
