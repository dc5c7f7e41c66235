"use client";

import type { ReactNode } from "react";
import { Controller } from "react-hook-form";
import { useApiAll } from "@/components/api/hooks";
import { Field } from "@/components/ui/field";
import { Input, Select } from "@/components/ui/input";
import { countOf } from "@/components/ui/quantities";
import type { Settings, SettingsAnswer } from "@/lib/contracts/operations/settings";
import { SettingsForm } from "./settings-form";

const POSITIVE = { validate: (text: string): string | true => Number(text) > 0 || "Must be a number above 0." };
export const POSITIVE_OR_EMPTY = { validate: (text: string): string | true => !text.trim() || POSITIVE.validate(text) };

function deletionWarning(saved: Settings, changes: Partial<Settings>): string | undefined {
  const history = changes.retention_days ?? Infinity;
  const audit = changes.audit_retention_days ?? Infinity;
  const warnings = [
    history < saved.retention_days &&
      `Finished deliveries and events older than ${countOf(history, "day")} will be deleted.`,
    audit < (saved.audit_retention_days ?? Infinity) &&
      `Audit entries older than ${countOf(audit, "day")} will be deleted.`,
  ].filter(Boolean);
  return warnings.length > 0 ? `${warnings.join(" ")} This cannot be undone.` : undefined;
}

export function DeliverySettings({ settings }: { settings: SettingsAnswer }): ReactNode {
  const formats = useApiAll("formats_list", {}).data ?? [{ name: settings.default_format }];
  return (
    <SettingsForm
      settings={settings}
      toValues={(saved) => ({
        default_format: saved.default_format,
        retention_days: String(saved.retention_days),
        audit_retention_days: String(saved.audit_retention_days ?? ""),
        disable_after_days: String(saved.disable_after_days),
        down_alert_minutes: String(saved.down_alert_minutes),
      })}
      toChanges={(values) => ({
        ...values,
        retention_days: Number(values.retention_days),
        audit_retention_days: values.audit_retention_days.trim() ? Number(values.audit_retention_days) : null,
        disable_after_days: Number(values.disable_after_days),
        down_alert_minutes: Number(values.down_alert_minutes),
      })}
      warningFor={(changes) => deletionWarning(settings, changes)}
    >
      {({ control, register, formState: { errors } }) => (
        <>
          <Field
            label="Default format"
            hint="New webhooks use this format, unless their workspace has its own."
            error={errors.default_format?.message}
          >
            <Controller
              control={control}
              name="default_format"
              render={({ field }) => (
                <Select {...field}>
                  {formats.map(({ name }) => (
                    <option key={name}>{name}</option>
                  ))}
                </Select>
              )}
            />
          </Field>
          <div className="grid gap-4 sm:grid-cols-2">
            <Field
              label="Days of history"
              hint="Delete events and deliveries after this many days. A workspace can have its own period."
              error={errors.retention_days?.message}
            >
              <Input inputMode="decimal" {...register("retention_days", POSITIVE)} />
            </Field>
            <Field
              label="Days of audit log"
              hint="Delete audit entries after this many days. Leave empty to keep them all."
              error={errors.audit_retention_days?.message}
            >
              <Input
                inputMode="decimal"
                placeholder="Unlimited"
                {...register("audit_retention_days", POSITIVE_OR_EMPTY)}
              />
            </Field>
            <Field
              label="Days until disabling"
              hint="Disable a webhook after this many days without a successful delivery."
              error={errors.disable_after_days?.message}
            >
              <Input inputMode="decimal" {...register("disable_after_days", POSITIVE)} />
            </Field>
            <Field
              label="Minutes until a down alert"
              hint="Send mail and the webhook.down event once a webhook has been down for this many minutes."
              error={errors.down_alert_minutes?.message}
            >
              <Input inputMode="decimal" {...register("down_alert_minutes", POSITIVE)} />
            </Field>
          </div>
        </>
      )}
    </SettingsForm>
  );
}
