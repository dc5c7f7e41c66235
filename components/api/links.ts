export type Surface = "dashboard" | "portal";

export type LinkQuery = Record<string, string | null | undefined>;

function portalPath(path: string): string {
  return path === "/settings/webhooks" || path === "/" ? "/portal" : `/portal${path.replace(/^\/settings/, "")}`;
}

/** The address of a dashboard path, or of its twin in the portal. Empty query values are left out. */
export function linkTo(surface: Surface, path: string, query: LinkQuery = {}): string {
  const given = Object.entries(query).flatMap(([name, value]) => (value ? [[name, value]] : []));
  const search = new URLSearchParams(given).toString();
  return (surface === "portal" ? portalPath(path) : path) + (search && `?${search}`);
}
