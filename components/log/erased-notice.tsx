import type { ReactNode } from "react";
import { Callout } from "@/components/ui/callout";
import { RelativeTime } from "@/components/ui/relative-time";

export function ErasedNotice({ time }: { time: string }): ReactNode {
  return (
    <Callout>
      This event's data was erased <RelativeTime time={time} />, with the bodies and headers of its attempts. It cannot
      be sent again.
    </Callout>
  );
}
