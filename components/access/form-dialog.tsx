"use client";

import { type FormEvent, type ReactNode, useId } from "react";
import { Button } from "@/components/ui/button";
import { Dialog } from "@/components/ui/dialog";
import { FieldError } from "@/components/ui/field";

interface FormDialogProps {
  title: string;
  description?: ReactNode;
  submitLabel: string;
  busy: boolean;
  /** What went wrong that belongs to no field. */
  error: string | undefined;
  onSubmit: (event: FormEvent) => unknown;
  onClose: () => void;
  children: ReactNode;
}

export function FormDialog({ title, description, onClose, ...form }: FormDialogProps): ReactNode {
  const id = useId();
  const footer = (
    <>
      <Button onClick={onClose}>Cancel</Button>
      <Button type="submit" form={id} variant="primary" loading={form.busy}>
        {form.submitLabel}
      </Button>
    </>
  );
  return (
    <Dialog open persistent size="sm" onOpenChange={onClose} title={title} description={description} footer={footer}>
      <form id={id} noValidate onSubmit={(event) => void form.onSubmit(event)} className="flex flex-col gap-4">
        {form.children}
        <FieldError>{form.error}</FieldError>
      </form>
    </Dialog>
  );
}
