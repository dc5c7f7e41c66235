"use client";

import { Ellipsis, Link2, Trash2, UserCog } from "lucide-react";
import { type ReactNode, useState } from "react";
import { useApiMutation } from "@/components/api/hooks";
import { ConfirmDialog } from "@/components/ui/confirm-dialog";
import { IconButton } from "@/components/ui/icon-button";
import { Menu, MenuItem, MenuSeparator } from "@/components/ui/menu";
import { toast } from "@/components/ui/toast";
import type { User } from "@/lib/contracts/operations/users";
import { ChangeRole, UserLink } from "./user-forms";

export function UserActions({ user }: { user: User }): ReactNode {
  const [open, setOpen] = useState<"role" | "removal">();
  const close = (): void => setOpen(undefined);
  const link = useApiMutation("users_create_link", { refreshes: [], onError: toast.error });
  const removal = useApiMutation("users_delete", { onSuccess: () => toast.success(`Removed ${user.email}.`) });
  const invited = user.status === "invited";

  return (
    <>
      <Menu trigger={<IconButton size="sm" label={`Actions for ${user.email}`} icon={<Ellipsis />} />}>
        <MenuItem icon={<UserCog />} onSelect={() => setOpen("role")}>
          Change role
        </MenuItem>
        <MenuItem icon={<Link2 />} onSelect={() => link.mutate({ id: user.id })}>
          {invited ? "New invitation link" : "New password link"}
        </MenuItem>
        <MenuSeparator />
        <MenuItem danger icon={<Trash2 />} onSelect={() => setOpen("removal")}>
          Remove
        </MenuItem>
      </Menu>
      {open === "role" && <ChangeRole user={user} onClose={close} />}
      {link.data && <UserLink user={link.data} onClose={link.reset} />}
      <ConfirmDialog
        open={open === "removal"}
        onOpenChange={close}
        title={`Remove ${user.email}?`}
        description={
          invited
            ? "The invitation stops working."
            : "They are signed out at once. API keys that they made keep working until you revoke them."
        }
        confirmLabel="Remove user"
        onConfirm={() => removal.mutateAsync({ id: user.id })}
      />
    </>
  );
}
