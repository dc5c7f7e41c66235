export const WORKSPACE_COOKIE = "hookline-workspace";

export function rememberWorkspace(id: string): void {
  document.cookie = `${WORKSPACE_COOKIE}=${encodeURIComponent(id)}; Path=/; Max-Age=31536000; SameSite=Lax`;
}
