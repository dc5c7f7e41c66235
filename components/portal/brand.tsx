import type { ReactNode } from "react";

export interface Branding {
  name: string;
  logoUrl: string | null;
  color: string | null;
}

export function Brand({ name, logoUrl }: Branding): ReactNode {
  if (!name && !logoUrl) return null;
  return (
    <span className="flex max-w-full min-w-0 items-center gap-2 text-[0.9375rem] font-semibold tracking-tight">
      {logoUrl && <img src={logoUrl} alt="" referrerPolicy="no-referrer" className="h-6 max-w-32 object-contain" />}
      <span className="truncate">{name}</span>
    </span>
  );
}
