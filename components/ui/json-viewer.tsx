"use client";

import { type ReactNode, useMemo, useState } from "react";
import { prettyJson } from "@/lib/json";
import { CodeBlock } from "./code-block";
import { jsonProblem } from "./json-problem";
import { SegmentedControl } from "./segmented-control";

type View = "formatted" | "raw";

const VIEWS: { value: View; label: string }[] = [
  { value: "formatted", label: "Formatted" },
  { value: "raw", label: "Raw" },
];

interface JsonViewerProps {
  /** The text as it was sent, never a parsed value. Text that is not JSON is shown as it is. */
  text: string;
  label: string;
  actions?: ReactNode;
  maxHeight?: string;
  className?: string;
}

export function JsonViewer({ text, actions, ...props }: JsonViewerProps): ReactNode {
  const [view, setView] = useState<View>("formatted");
  const formatted = useMemo(() => (jsonProblem(text) ? undefined : prettyJson(text)), [text]);
  const shown = view === "formatted" ? formatted : undefined;
  return (
    <CodeBlock
      {...props}
      wrap
      code={shown ?? text}
      json={shown !== undefined}
      actions={
        <>
          {actions}
          {formatted !== undefined && (
            <SegmentedControl
              label={`View of ${props.label}`}
              size="sm"
              value={view}
              onChange={setView}
              options={VIEWS}
            />
          )}
        </>
      }
    />
  );
}
