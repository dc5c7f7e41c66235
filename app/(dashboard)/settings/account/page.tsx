import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Account } from "@/components/users/account";

export const metadata: Metadata = { title: "Account" };

export default function AccountPage(): ReactNode {
  return <Account />;
}
