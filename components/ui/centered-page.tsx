import type { ReactNode } from "react";
import { Logo } from "./logo";

interface CenteredPageProps {
  title: string;
  description?: ReactNode;
  /** Stands above the card; Hookline's logo unless given. */
  brand?: ReactNode;
  children?: ReactNode;
}

/** A page outside the dashboard's shell: sign-in, set-up, errors. */
export function CenteredPage({ title, description, brand = <Logo />, children }: CenteredPageProps): ReactNode {
  return (
    <main className="flex min-h-dvh flex-col items-center justify-center gap-6 bg-canvas px-4 pt-8 pb-24">
      {brand}
      <div className="w-full max-w-sm rounded-xl border bg-surface p-6 shadow-control">
        <h1 className="text-lg font-semibold tracking-tight">{title}</h1>
        {description && <p className="mt-1 text-muted">{description}</p>}
        {children && <div className="mt-5">{children}</div>}
      </div>
    </main>
  );
}
