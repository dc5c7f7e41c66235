const UNIT_SECONDS: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1 };

/** "5s, 5m, 2h": exact, so that it can be edited and read back. */
export function formatWaits(waits: readonly number[]): string {
  const spell = (seconds: number): string => {
    const [unit, size] = Object.entries(UNIT_SECONDS).find(([, each]) => seconds >= each && seconds % each === 0) ?? [
      "s",
      1,
    ];
    return `${seconds / size}${unit}`;
  };
  return waits.map(spell).join(", ");
}

/** Reads waits such as "30, 5 min 2h". A bare number is seconds. Null when the text is something else. */
export function parseWaits(text: string): number[] | null {
  const wait = /(\d+(?:\.\d+)?) *(d(?:ays?)?|h(?:ours?|rs?)?|m(?:inutes?|ins?)?|s(?:econds?|ecs?)?)?(?![\w.])/gi;
  if (/[^\s,]/.test(text.replace(wait, ""))) return null;
  return Array.from(text.matchAll(wait), ([, amount, unit = "s"]) => {
    const seconds = Number(amount) * (UNIT_SECONDS[unit.charAt(0).toLowerCase()] ?? 1);
    return Math.round(seconds * 1000) / 1000;
  });
}
