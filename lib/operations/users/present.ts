import type { Stores } from "@/db/stores";
import type { UserRow } from "@/db/stores/users";
import { toTimestamp } from "@/lib/contracts/fields";
import type { User } from "@/lib/contracts/operations/users";
import { notFound } from "@/lib/contracts/problem";
import type { AuditSubject } from "../context";

export async function requireUser(stores: Stores, id: string): Promise<UserRow> {
  const user = await stores.users.get(id);
  if (!user) throw notFound("user", id);
  return user;
}

export function presentUser(row: UserRow): User {
  return {
    id: row.id,
    email: row.email,
    role: row.role,
    status: row.joinedAt === null ? "invited" : "active",
    has_password: row.passwordHash !== null,
    created_at: toTimestamp(row.createdAt),
    last_sign_in_at: toTimestamp(row.lastSignInAt),
  };
}

export function userSubject({ id, email, role }: Pick<User, "id" | "email" | "role">): AuditSubject {
  return { workspaceId: null, target: id, details: { email, role } };
}
