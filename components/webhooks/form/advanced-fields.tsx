"use client";

import type { ReactNode } from "react";
import { Controller, useFormContext, useWatch } from "react-hook-form";
import { useApiAll } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { JsonEditor } from "@/components/ui/json-editor";
import { LIMITS } from "@/lib/contracts/limits";
import { formatSchedule } from "../retry-schedule";
import { PairRows } from "./pair-rows";
import { SwitchField } from "./switch-field";
import type { WebhookValues } from "./values";

export function AdvancedFields({ creating }: { creating: boolean }): ReactNode {
  const { control, register, formState } = useFormContext<WebhookValues>();
  const { errors } = formState;
  const formats = useApiAll("formats_list", {}).data;
  const formatName = useWatch({ control, name: "format" });
  const isPull = useWatch({ control, name: "destination" }) === "pull";
  const format = formats?.find(({ name }) => name === formatName);
  // A webhook keeps a format that the portal no longer offers.
  const saved = formState.defaultValues?.format;
  const names = new Set([...(formats ?? []).map(({ name }) => name), ...(saved ? [saved] : [])]);
  const hasNoChoice = useScope().surface === "portal" && names.size <= 1;

  return (
    <div className="flex flex-col gap-4">
      {creating && (
        <Field
          label="Secret"
          hint="Leave empty to generate one, or give your own of 8 characters or more."
          error={errors.secret?.message}
        >
          <Input mono placeholder="Generated" {...register("secret")} />
        </Field>
      )}
      <SwitchField
        name="active"
        label="Enabled"
        hint="A disabled webhook receives no events, and its pending deliveries wait."
      />
      {!hasNoChoice && (
        <Controller
          control={control}
          name="format"
          render={({ field }) => (
            <Field
              label="Format"
              hint={format?.description || "The format defines each request's body, headers and signature."}
              error={errors.format?.message}
            >
              <Select {...field}>
                {creating && <option value="">Default</option>}
                {[...names].map((name) => (
                  <option key={name}>{name}</option>
                ))}
              </Select>
            </Field>
          )}
        />
      )}
      <Controller
        control={control}
        name="headers"
        render={({ field, fieldState }) => (
          <PairRows
            label="Custom headers"
            noun="header"
            example="Authorization"
            hint="These headers are sent with every attempt. Once saved, a value is never shown here again."
            limit={LIMITS.customHeaders}
            rows={field.value}
            onChange={field.onChange}
            error={fieldState.error?.message}
          />
        )}
      />
      <Field
        label="Channels"
        hint="An event is sent only if it was published to one of these. Leave empty for every event."
        error={errors.channels?.message}
      >
        <Input mono autoComplete="off" placeholder="project-1, project-2" {...register("channels")} />
      </Field>
      <Controller
        control={control}
        name="filter"
        render={({ field }) => (
          <JsonEditor
            {...field}
            label="Filter"
            rows={3}
            placeholder='{"data.branch": "main", "metadata.env": ["prod", "staging"]}'
            hint="An event is sent only if every path equals its value, or one of its values."
            error={errors.filter?.message}
          />
        )}
      />
      <Field
        label="Retry schedule"
        hint={
          'Enter the wait before each retry, such as 5s, 5m, 2h, or "none". Leave empty to use the format\'s schedule.'
        }
        error={errors.retry_schedule?.message}
      >
        <Input mono placeholder={format && formatSchedule(format.retry_schedule)} {...register("retry_schedule")} />
      </Field>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field
          label="Timeout"
          hint={
            isPull
              ? "A test waits this many seconds for a consumer, from 1 to 60."
              : "An attempt fails after this many seconds, from 1 to 60."
          }
          error={errors.timeout_seconds?.message}
        >
          <Input
            mono
            inputMode="decimal"
            placeholder={format && String(format.timeout_seconds)}
            {...register("timeout_seconds")}
          />
        </Field>
        {!isPull && (
          <Field
            label="Rate limit"
            hint="Send at most this many requests per second."
            error={errors.rate_limit?.message}
          >
            <Input
              mono
              inputMode="decimal"
              placeholder={String(format?.rate_limit ?? "No limit")}
              {...register("rate_limit")}
            />
          </Field>
        )}
      </div>
      <SwitchField
        name="catch_up"
        label="Catch up after an outage"
        hint="When the receiver is back after being down, send its waiting retries at once."
      />
      <SwitchField
        name="ordered"
        label="Deliver in order"
        hint="Send one delivery at a time. A failing delivery holds back the rest until it succeeds or runs out of retries."
      />
    </div>
  );
}
