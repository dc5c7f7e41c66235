"use client";

import type { UseQueryResult } from "@tanstack/react-query";
import { useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { useUrlParams } from "@/components/log/use-url-params";
import { type Stats, STATS_PERIODS, type StatsPeriod } from "@/lib/contracts/operations/overview";

export function usePeriod(): StatsPeriod {
  const { period } = useUrlParams(["period"]);
  return STATS_PERIODS.find((known) => known === period) ?? "24h";
}

/** For the period that the URL names. */
export function useStats(webhookId?: string): UseQueryResult<Stats> {
  const { workspace } = useScope();
  const input = { workspace, webhook_id: webhookId, period: usePeriod() };
  return useApiQuery("stats_get", input, { refetchInterval: 5_000 });
}
