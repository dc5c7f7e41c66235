"use client";

import type { ReactNode } from "react";
import { Controller, useForm, useWatch } from "react-hook-form";
import { FormDialog } from "@/components/access/form-dialog";
import { showFormErrors } from "@/components/api/form-errors";
import { useApiAll, useApiMutation, useApiQuery } from "@/components/api/hooks";
import { useScope } from "@/components/api/scope";
import { HeaderList } from "@/components/deliveries/header-list";
import { POSITIVE_OR_EMPTY } from "@/components/settings/delivery-settings";
import { entriesOf } from "@/components/settings/settings-form";
import { Callout } from "@/components/ui/callout";
import { Field } from "@/components/ui/field";
import { Input, Select, Textarea } from "@/components/ui/input";
import { countOf } from "@/components/ui/quantities";
import { toast } from "@/components/ui/toast";
import type { Workspace } from "@/lib/contracts/operations/workspaces";

export function WorkspaceForm({ workspace, onClose }: { workspace?: Workspace; onClose: () => void }): ReactNode {
  const { default_format, mail_enabled } = useScope().session.installation;
  const formats = useApiAll("formats_list", {}).data?.map(({ name }) => name) ?? [];
  const form = useForm({
    defaultValues: {
      id: workspace?.id ?? "",
      name: workspace?.name ?? "",
      uid: workspace?.uid ?? "",
      format: workspace?.format ?? "",
      max_webhooks: String(workspace?.max_webhooks ?? ""),
      retention_days: String(workspace?.retention_days ?? ""),
      notify_emails: workspace?.notify_emails.join("\n") ?? "",
    },
  });
  const { errors } = form.formState;
  const save = useApiMutation(workspace ? "workspaces_update" : "workspaces_create", {
    onSuccess: ({ name }) => {
      toast.success(`Saved ${name}.`);
      onClose();
    },
    onError: (error) => showFormErrors(form, error),
  });
  const submit = form.handleSubmit((values) =>
    save.mutate({
      ...values,
      uid: values.uid.trim() || null,
      format: values.format || null,
      max_webhooks: values.max_webhooks.trim() ? Number(values.max_webhooks) : null,
      retention_days: values.retention_days.trim() ? Number(values.retention_days) : null,
      notify_emails: entriesOf(values.notify_emails),
    }),
  );
  const usualDays = useApiQuery("settings_get", {}).data?.retention_days;
  const days = Number(useWatch({ control: form.control, name: "retention_days" }).trim() || usualDays);
  const deletesHistory = workspace !== undefined && days > 0 && days < (workspace.retention_days ?? usualDays ?? 0);
  const wholeNumber = { pattern: { value: /^\s*\d*\s*$/, message: "Must be a whole number, using only digits." } };

  return (
    <FormDialog
      title={workspace ? "Edit workspace" : "Add workspace"}
      submitLabel={deletesHistory ? "Save and delete history" : workspace ? "Save" : "Add workspace"}
      busy={save.isPending}
      error={errors.root?.message}
      onSubmit={submit}
      onClose={onClose}
    >
      <Field
        label="Id"
        hint="Your product sends this id with each event. It cannot be changed later."
        error={errors.id?.message}
      >
        <Input mono placeholder="acme" readOnly={Boolean(workspace)} {...form.register("id")} />
      </Field>
      <Field label="Name" optional error={errors.name?.message}>
        <Input autoComplete="off" {...form.register("name")} />
      </Field>
      <Field label="Uid" optional hint="A second name for the API, which can be changed." error={errors.uid?.message}>
        <Input mono autoComplete="off" {...form.register("uid")} />
      </Field>
      <div className="grid gap-4 sm:grid-cols-2">
        <Field label="Format" hint="New webhooks use this format." error={errors.format?.message}>
          <Controller
            control={form.control}
            name="format"
            render={({ field }) => (
              <Select {...field}>
                <option value="">Default ({default_format})</option>
                {formats.map((name) => (
                  <option key={name}>{name}</option>
                ))}
              </Select>
            )}
          />
        </Field>
        <Field
          label="Webhook limit"
          hint="Leave empty to use the format's limit, or 1,000 if it has none."
          error={errors.max_webhooks?.message}
        >
          <Input inputMode="numeric" autoComplete="off" {...form.register("max_webhooks", wholeNumber)} />
        </Field>
      </div>
      <Field
        label="Days of history"
        optional
        hint="Delete its events and deliveries after this many days. Leave empty to follow Settings."
        error={errors.retention_days?.message}
      >
        <Input
          inputMode="decimal"
          autoComplete="off"
          placeholder={usualDays?.toString()}
          {...form.register("retention_days", POSITIVE_OR_EMPTY)}
        />
      </Field>
      {deletesHistory && (
        <Callout tone="warning">
          Finished deliveries and events older than {countOf(days, "day")} will be deleted. This cannot be undone.
        </Callout>
      )}
      <Field
        label="Email addresses for failure notifications"
        optional
        hint={`Enter one address per line, or leave empty to notify the owners.${mail_enabled ? "" : " Mail is off until HOOKLINE_SMTP_URL is set."}`}
        error={errors.notify_emails?.message}
      >
        <Textarea mono rows={2} {...form.register("notify_emails")} />
      </Field>
      {workspace && Object.keys(workspace.metadata).length > 0 && (
        <HeaderList label="Metadata" headers={workspace.metadata} />
      )}
    </FormDialog>
  );
}
