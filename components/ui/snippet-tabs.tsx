"use client";

import { type ReactNode, useState } from "react";
import { CodeBlock } from "./code-block";
import { SegmentedControl } from "./segmented-control";

interface SnippetTabsProps {
  label: string;
  snippets: readonly { label: string; code: string }[];
  maxHeight?: string;
}

/** The same code in several languages. */
export function SnippetTabs({ snippets, ...props }: SnippetTabsProps): ReactNode {
  const [language, setLanguage] = useState<string>();
  const shown = snippets.find(({ label }) => label === language) ?? snippets[0];
  if (!shown) return null;
  const options = snippets.map(({ label }) => ({ value: label, label }));
  const choice = (
    <SegmentedControl label="Language" size="sm" value={shown.label} onChange={setLanguage} options={options} />
  );
  return <CodeBlock {...props} code={shown.code} heading={choice} />;
}
