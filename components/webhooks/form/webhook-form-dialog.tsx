"use client";

import { type FormEvent, type ReactNode, useEffect, useId, useState } from "react";
import { Controller, FormProvider, useForm, useFormContext, useWatch } from "react-hook-form";
import { showFormErrors } from "@/components/api/form-errors";
import { useScope } from "@/components/api/scope";
import { Button } from "@/components/ui/button";
import { Callout } from "@/components/ui/callout";
import { Dialog } from "@/components/ui/dialog";
import { Disclosure } from "@/components/ui/disclosure";
import { Field } from "@/components/ui/field";
import { Input } from "@/components/ui/input";
import { ApiError } from "@/lib/client";
import { EventPicker } from "../events/event-picker";
import { AdvancedFields } from "./advanced-fields";
import { AllowNetwork } from "./allow-network";
import { DestinationFields } from "./destination-fields";
import { OAuthFields } from "./oauth-fields";
import { hasMoved, SECURITY_FIELDS } from "./security-values";
import { TlsFields } from "./tls-fields";
import { problemsOf, type WebhookValues } from "./values";

const OUTSIDE_ADVANCED = ["url", "description", "events", "auth", "tls", "root"];

/** A URL on a private network that was refused, and the rule that would allow it. */
interface Refusal {
  field: "url" | "auth.token_url";
  url: string;
  rule: string;
}

/** Folded away until the webhook uses it, or something in it has to be entered or fixed. */
function SecuritySection({ tokenUrlOffer }: { tokenUrlOffer: ReactNode }): ReactNode {
  const { control, formState } = useFormContext<WebhookValues>();
  const [url, auth, tls, saved] = useWatch({ control, name: ["url", "auth", "tls", "saved"] });
  const [open, setOpen] = useState(auth.on || tls.hasClient || tls.hasAuthority);
  if (!open && (formState.errors.auth || formState.errors.tls)) setOpen(true);
  const moved = hasMoved({ url, auth, tls, saved });
  return (
    <Disclosure summary="Authentication and TLS" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <div className="flex flex-col gap-4">
        <OAuthFields moved={moved} offer={tokenUrlOffer} />
        <TlsFields moved={moved} />
      </div>
    </Disclosure>
  );
}

function refusalOf(error: unknown, values: WebhookValues): Refusal | undefined {
  const rule = error instanceof ApiError && error.problem.allow_network;
  if (!rule) return undefined;
  return error.errors.some(({ path }) => path === "auth.token_url")
    ? { field: "auth.token_url", url: values.auth.token_url, rule }
    : { field: "url", url: values.url, rule };
}

interface WebhookFormDialogProps {
  creating: boolean;
  initial: WebhookValues;
  onSave: (values: WebhookValues) => Promise<unknown>;
  onClose: () => void;
}

export function WebhookFormDialog({ creating, initial, onSave, onClose }: WebhookFormDialogProps): ReactNode {
  const id = useId();
  const { can } = useScope();
  const form = useForm({ defaultValues: initial });
  const { errors, isSubmitting, submitCount } = form.formState;
  const [advanced, setAdvanced] = useState(!creating);
  const [refused, setRefused] = useState<Refusal>();
  const [destination, url, tokenUrl] = useWatch({
    control: form.control,
    name: ["destination", "url", "auth.token_url"],
  });
  if (!advanced && Object.keys(errors).some((field) => !OUTSIDE_ADVANCED.includes(field))) setAdvanced(true);

  // Only after this render is a field of a folded section there to be seen and focused.
  useEffect(() => {
    const fields = document.getElementById(id);
    fields?.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
    fields?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [id, submitCount]);

  const save = form.handleSubmit(async (values) => {
    const problems = problemsOf(values);
    problems.forEach(([field, message], index) => form.setError(field, { message }, { shouldFocus: index === 0 }));
    if (problems.length > 0) return;
    try {
      await onSave(values);
    } catch (error) {
      setRefused(refusalOf(error, values));
      showFormErrors(form, error, SECURITY_FIELDS);
    }
  });

  function submit(event?: FormEvent): Promise<void> {
    // An error about a whole group, such as `tls`, has no field that would clear it, and would block every later save.
    form.clearErrors();
    return save(event);
  }

  function offerFor(field: Refusal["field"], typed: string): ReactNode {
    if (refused?.field !== field || refused.url !== typed || !can("settings_update")) return null;
    return <AllowNetwork rule={refused.rule} onAllowed={() => submit()} />;
  }

  const footer = (
    <>
      {errors.root && (
        <Callout tone="danger" className="w-full">
          {errors.root.message}
        </Callout>
      )}
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={id} variant="primary" loading={isSubmitting}>
        {creating ? "Create webhook" : "Save changes"}
      </Button>
    </>
  );
  return (
    <Dialog open persistent onOpenChange={onClose} title={creating ? "Add webhook" : "Edit webhook"} footer={footer}>
      <FormProvider {...form}>
        <form id={id} noValidate onSubmit={(event) => void submit(event)} className="flex flex-col gap-4">
          <DestinationFields saved={creating ? undefined : initial.destination} />
          {destination === "url" && offerFor("url", url)}
          <Field label="Description" optional error={errors.description?.message}>
            <Input autoComplete="off" placeholder="What this webhook is for" {...form.register("description")} />
          </Field>
          <Controller
            control={form.control}
            name="events"
            render={({ field, fieldState }) => (
              <EventPicker
                ref={field.ref}
                value={field.value}
                onChange={field.onChange}
                error={fieldState.error?.message}
              />
            )}
          />
          {destination === "url" && <SecuritySection tokenUrlOffer={offerFor("auth.token_url", tokenUrl)} />}
          <Disclosure summary="Advanced" open={advanced} onToggle={(event) => setAdvanced(event.currentTarget.open)}>
            <AdvancedFields creating={creating} />
          </Disclosure>
        </form>
      </FormProvider>
    </Dialog>
  );
}
