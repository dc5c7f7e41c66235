import { Fragment, type ReactNode } from "react";

/** An event type as a heading. A long one breaks after its dots. */
export function TypeHeading({ type }: { type: string }): ReactNode {
  return (
    <h3 className="min-w-0 font-mono text-base font-semibold wrap-anywhere">
      {type.split(/(?<=\.)/).map((segment, index) => (
        <Fragment key={index}>
          {index > 0 && <wbr />}
          {segment}
        </Fragment>
      ))}
    </h3>
  );
}
